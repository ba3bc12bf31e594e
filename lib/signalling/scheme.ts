import type { Decoder, Signal } from '../dsp/blocks';
import type { Fields, Settings } from '../settings/fields';
import type { SignalEvent } from './events';
import type { FrontEnd } from './front-end';

/** The receiving half of a scheme, as the nodes, the command line and the library all use it. */
export interface Decoding<F extends Fields = Fields, Event = SignalEvent> {
  readonly fields: F;
  /** Cheap to call: there is one decoder for each stream. Throws if the settings contradict each other. */
  create(settings: Settings<F>, frontEnd?: FrontEnd): Decoder<Event>;
}

/** The sending half. */
export interface Encoding<F extends Fields = Fields> {
  readonly fields: F;
  /** What can be sent, as typed on a command line: "12345". */
  readonly example: string;
  /** `what` is a user's text, number or object, unchecked. Throws an error that names what is wrong with it. */
  create(what: unknown, settings: Settings<F>): Signal;
}

export interface Scheme {
  readonly decoding?: Decoding;
  readonly encoding: Encoding;
}
