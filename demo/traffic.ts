// What the simulated receivers hear.
import { readClip } from '../lib/audio/files';
import { CORE_RATE } from '../lib/dsp/blocks';
import { concat } from '../lib/dsp/buffers';
import { readSettings } from '../lib/settings/fields';
import { CtcssEncoder } from '../lib/signalling/ctcss/encoder';
import { CTCSS_ENCODE_FIELDS } from '../lib/signalling/ctcss/fields';
import { SCHEMES } from '../lib/signalling/schemes';
import { babble } from './babble';

interface Sound {
  readonly samples: Float32Array;
  readonly carrier?: boolean;
}

export type Traffic = Iterable<Sound> | AsyncIterable<Sound>;

/** Peak noise: enough to see and hear on a signal, and a faint hiss while the squelch is shut. */
const SIGNAL_NOISE = 0.1;
const IDLE_NOISE = 0.004;

/** Time for the flow to subscribe, before the first call. */
const LEAD_SECONDS = 1.5;

const silence = (seconds: number): Float32Array => new Float32Array(Math.round(seconds * CORE_RATE));
const noisy = (samples: Float32Array, peak: number): Float32Array => samples.map((sample) => sample + peak * (Math.random() - Math.random()));
const idle = (seconds: number): Sound => ({ samples: noisy(silence(seconds), IDLE_NOISE), carrier: false });

function signal(scheme: string, what: string, given: Record<string, unknown> = {}): Float32Array {
  const { encoding } = SCHEMES[scheme];
  const made = encoding.create(what, readSettings(encoding.fields, { levelDb: -12, ...given }));
  return made.read(made.length).slice();
}

/** One transmission, over a CTCSS tone. */
function over(tone: string, ...parts: Float32Array[]): Sound {
  const encoder = new CtcssEncoder(readSettings(CTCSS_ENCODE_FIELDS, { tone, levelDb: -24 }));
  const audio = concat(parts.flatMap((part) => [silence(0.4), part]));
  return { samples: noisy(concat([encoder.process(audio).slice(), encoder.end()]), SIGNAL_NOISE), carrier: true };
}

/** A round takes longer than the directory's window for repeats, so each crew is alerted every time. */
export function* dispatchTraffic(): Traffic {
  yield idle(LEAD_SECONDS);
  for (;;) {
    yield* [over('123.0', signal('selcall', '21101'), babble(2.5)), idle(3.5)];
    yield* [over('123.0', signal('two-tone', '600.9/788.5'), babble(2.5)), idle(3.5)];
    yield* [over('123.0', signal('selcall', '34567', { toneSet: 'CCIR' })), idle(2)];
    yield* [over('123.0', signal('selcall', '21202'), babble(3)), idle(6)];
  }
}

export function* repeaterTraffic(): Traffic {
  yield idle(LEAD_SECONDS);
  for (;;) {
    yield* [over('88.5', babble(3)), idle(1.2), over('88.5', babble(2)), idle(5)];
    yield* [over('88.5', signal('dtmf', '*72#')), idle(12)];
  }
}

/** Plays a file over and over, since the editor may be opened after it has ended. */
export async function* recordedTraffic(path: string, say: (text: string) => void): Traffic {
  for (let round = 0; ; round++) {
    yield { samples: silence(round ? 5 : LEAD_SECONDS) };
    say(round ? 'Playing it again.' : `Playing ${path}`);
    for await (const samples of readClip(path, { onWarning: (text) => void (round || say(`Warning: ${text}`)) })) yield { samples };
  }
}

/** Throws, with the cause, unless the file begins with audio. */
export async function checkRecording(path: string): Promise<void> {
  for await (const samples of readClip(path, { onWarning: () => undefined })) if (samples.length) return;
  throw new Error('the file holds no audio');
}
