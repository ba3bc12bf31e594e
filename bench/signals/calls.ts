// Random calls of each kind, and what counts as hearing one.
import { type DecoderName, type Options, type SignalEvent, createDecoder, encode } from '../../lib';
import { CORE_RATE } from '../../lib/dsp/blocks';
import { concat } from '../../lib/dsp/buffers';
import { CTCSS_TONES } from '../../lib/signalling/ctcss/tones';
import { DCS_CODES } from '../../lib/signalling/dcs/codes';
import { withRepeats } from '../../lib/signalling/selcall/code';
import { toneSetNamed } from '../../lib/signalling/selcall/tone-sets';
import { type Random, rmsOf, silence } from './audio';

interface Call {
  readonly audio: Float32Array;
  matches(event: SignalEvent): boolean;
  /** What multimon-ng should print. */
  readonly printed?: string;
}

export interface CallKind {
  readonly name: string;
  readonly scheme: DecoderName;
  readonly options?: Options;
  /** multimon-ng's decoder for it. */
  readonly peer?: string;
  /** The signal-to-noise ratio at which it starts to fail, near enough to centre a sweep on. */
  readonly edgeDb: number;
  /** How soon after its start it must be named to count. */
  readonly deadlineSeconds?: number;
  make(random: Random): Call;
}

const near = (hz: number, wanted: number): boolean => Math.abs(hz / wanted - 1) <= 0.003;

function selcall(toneSet: string, edgeDb: number): CallKind {
  const { hz, toneMs } = toneSetNamed(toneSet);
  return {
    name: toneSet, scheme: 'selcall', options: { toneSet }, peer: toneSet, edgeDb,
    make(random) {
      const code = Array.from({ length: 5 }, () => random.pick('0123456789')).join('');
      const error = random.between(0.995, 1.005);
      const options = { toneSet: 'custom', customTones: hz.map((tone) => tone * error), toneMs: toneMs * random.between(0.97, 1.03) };
      return { audio: encode('selcall', code, options), printed: withRepeats(code), matches: (event) => event.type === 'selcall' && event.code === code };
    },
  };
}

export const CALL_KINDS: readonly CallKind[] = [
  selcall('ZVEI1', -12), selcall('CCIR', -14), selcall('EEA', -10), selcall('EIA', -9),
  {
    name: 'DTMF', scheme: 'dtmf', peer: 'DTMF', edgeDb: -5,
    make(random) {
      const digit = random.pick('0123456789ABCD*#');
      return { audio: encode('dtmf', digit, { toneMs: 50 }), printed: digit, matches: (event) => event.type === 'dtmf' && event.digit === digit };
    },
  },
  {
    name: 'Two-tone', scheme: 'two-tone', edgeDb: -20,
    make(random) {
      const a = 330 * 7 ** random.between(0, 1);
      const b = a * random.between(1.03, 2) ** (a < 900 ? 1 : -1);
      return { audio: encode('two-tone', { a, b }), matches: (event) => event.type === 'two-tone' && near(event.a, a) && near(event.b, b) };
    },
  },
  {
    name: 'CTCSS', scheme: 'ctcss', edgeDb: -20, deadlineSeconds: 1,
    make(random) {
      const hz = random.pick(CTCSS_TONES);
      return { audio: encode('ctcss', hz), matches: (event) => event.type === 'ctcss' && event.hz === hz };
    },
  },
  {
    name: 'DCS', scheme: 'dcs', edgeDb: -15, deadlineSeconds: 1,
    make(random) {
      const code = random.pick(DCS_CODES);
      return { audio: encode('dcs', code), matches: (event) => event.type === 'dcs' && event.code === code };
    },
  },
  {
    name: 'XTCSS', scheme: 'xtcss', edgeDb: -8,
    make(random) {
      const address = Math.floor(random.between(1, 100));
      return { audio: encode('xtcss', address), matches: (event) => event.type === 'xtcss' && event.address === address };
    },
  },
];

/** Every call in a run has this level, measured where it is loudest. */
export const CALL_RMS = 0.03;

export interface Run {
  readonly kind: CallKind;
  readonly audio: Float32Array;
  /** Each call, with the seconds at which it starts and at which the next one's lead-in does. */
  readonly calls: readonly (Call & { readonly start: number; readonly end: number })[];
}

function levelled(audio: Float32Array): Float32Array {
  const blocks = Array.from({ length: Math.floor(audio.length / 240) }, (_, i) => rmsOf(audio.subarray(240 * i, 240 * (i + 1))));
  const loud = blocks.filter((rms) => rms > 0.9 * Math.max(...blocks));
  const gain = CALL_RMS / Math.sqrt(loud.reduce((sum, rms) => sum + rms * rms, 0) / loud.length);
  return audio.map((x) => gain * x);
}

/** Calls one after another, with pauses of uneven length. */
export function runOf(kind: CallKind, count: number, random: Random): Run {
  const parts: Float32Array[] = [];
  let length = 0;
  const append = (part: Float32Array): number => (parts.push(part), (length += part.length) / CORE_RATE);
  const calls = Array.from({ length: count }, () => {
    const call = kind.make(random);
    const start = append(silence(random.between(0.4, 0.6)));
    append(levelled(call.audio));
    return { ...call, start, end: append(silence(0.9)) };
  });
  return { kind, audio: concat(parts), calls };
}

interface Score {
  /** For each call that was heard, the seconds from its start. */
  readonly delays: number[];
  /** Events that were wrong, or repeats. */
  readonly wrong: number;
}

/** Decodes a run after something has been done to its audio. */
export function score({ kind, calls }: Run, audio: Float32Array): Score {
  const decoder = createDecoder(kind.scheme, kind.options);
  const opens = (event: SignalEvent): boolean => !('state' in event) || event.state === 'on' || event.state === 'call';
  const events = [...decoder.push(audio), ...decoder.end()].filter(opens);
  const delays = calls.flatMap((call) => {
    const event = events.find((heard) => heard.at > call.start && heard.at <= call.end && call.matches(heard));
    return event ? [event.at - call.start] : [];
  });
  return { delays: delays.filter((delay) => delay <= (kind.deadlineSeconds ?? Infinity)), wrong: events.length - delays.length };
}
