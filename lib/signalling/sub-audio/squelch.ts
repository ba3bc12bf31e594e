import { IirFilter } from '../../dsp/biquad';
import { VOICE_HIGH_PASS } from '../../dsp/elliptic';
import type { TimedEvent } from '../event';
import { type AudioOutput, Squelch } from '../squelch';

type Switching = TimedEvent & { readonly state: 'on' | 'off' };

/** The audio between a decoder's `on` and `off`, without the tone or code. */
export function subAudioSquelch<Event extends Switching>({ delayMs }: { readonly delayMs: number }): AudioOutput<Event> {
  return new Squelch<Event>({ opens: ({ state }) => state === 'on', delayMs, filter: new IirFilter(VOICE_HIGH_PASS) });
}
