// The schemes as a program uses them: by name, with unchecked settings, at any sample rate.
import { types } from 'node:util';
import { checkSamples } from '../audio/frame';
import { checkSampleRate } from '../audio/sample-rate';
import { CORE_RATE, type Decoder } from '../dsp/blocks';
import { concat } from '../dsp/buffers';
import { convertRate } from '../dsp/resampler';
import { type Fields, type Settings, readSettings } from '../settings/fields';
import { quote } from '../settings/values';
import type { SignalEvent } from './events';
import type { Scheme } from './scheme';
import { SCHEMES } from './schemes';

export type DecoderName = 'ctcss' | 'dcs' | 'selcall' | 'two-tone' | 'dtmf' | 'xtcss';
export type EncoderName = DecoderName | 'tone';

/** The settings of the scheme's node, by the same names, and the rate of the audio. */
export interface Options {
  /** 8000 unless set. */
  readonly sampleRate?: number;
  readonly [setting: string]: unknown;
}

export type SignalDecoder = Pick<Decoder<SignalEvent>, 'push' | 'end'>;

function partOf<Part extends keyof Scheme>(name: string, part: Part): NonNullable<Scheme[Part]> {
  const names = Object.keys(SCHEMES).filter((known) => SCHEMES[known][part]);
  const found = names.includes(name) ? SCHEMES[name][part] : undefined;
  if (!found) throw new Error(`${quote(name)} is not one of ${names.join(', ')}`);
  return found;
}

function readOptions(fields: Fields, { sampleRate = CORE_RATE, ...given }: Options): [Settings<Fields>, number] {
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(fields, key));
  if (unknown !== undefined) throw new Error(`${quote(unknown)} is not a setting; there are sampleRate, ${Object.keys(fields).join(', ')}`);
  return [readSettings(fields, given), checkSampleRate(sampleRate)];
}

/** A decoder for one stream of mono audio. */
export function createDecoder(scheme: DecoderName, options: Options = {}): SignalDecoder {
  const decoding = partOf(scheme, 'decoding');
  const [settings, sampleRate] = readOptions(decoding.fields, options);
  const decoder = decoding.create(settings);
  const converter = convertRate(sampleRate, CORE_RATE);
  let ended = false;
  return {
    push(samples) {
      if (ended) throw new Error('this stream has ended; create another decoder');
      if (!types.isFloat32Array(samples)) throw new Error(`samples must be a Float32Array, not ${quote(samples)}`);
      return decoder.push(converter.process(checkSamples(samples)));
    },
    end() {
      if (ended) return [];
      ended = true;
      return [...decoder.push(converter.end()), ...decoder.end()];
    },
  };
}

/** The audio of one call, code or tone. */
export function encode(scheme: EncoderName, what: unknown, options: Options = {}): Float32Array {
  const encoding = partOf(scheme, 'encoding');
  const [settings, sampleRate] = readOptions(encoding.fields, options);
  const signal = encoding.create(what, settings);
  const converter = convertRate(CORE_RATE, sampleRate);
  return concat([converter.process(signal.read(signal.length)).slice(), converter.end()]);
}
