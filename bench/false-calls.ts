import { type DecoderName, type SignalEvent, createDecoder } from '../lib';
import { IirFilter, butterworth } from '../lib/dsp/biquad';
import { CORE_RATE } from '../lib/dsp/blocks';
import { SCHEMES } from '../lib/signalling/schemes';
import { type BenchOptions, table } from './report';
import { Random, scaledTo, through } from './signals/audio';
import { CALL_KINDS, CALL_RMS, runOf } from './signals/calls';
import { tilted, withNoise } from './signals/channels';
import { DISTRACTIONS } from './signals/distractions';

const DECODERS = Object.keys(SCHEMES).filter((name) => SCHEMES[name].decoding) as DecoderName[];
const CLIP_SECONDS = 60;

/** Speech is most of what a channel carries, so it gets this many shares of the time. */
const SPEECH_SHARES = 4;

function falseEvents(audio: Float32Array, decoders: readonly DecoderName[]): SignalEvent[] {
  return decoders.flatMap((name) => {
    const decoder = createDecoder(name);
    return [...decoder.push(audio), ...decoder.end()].filter((event) => !('state' in event && event.state === 'off'));
  });
}

function summary(events: readonly SignalEvent[]): string {
  const types = [...new Set(events.map(({ type }) => type))];
  return types.map((type) => `${events.filter((event) => event.type === type).length} ${type}`).join(', ') || '0';
}

/** Each clip comes through a different radio: flat or filtered, with or without de-emphasis, clean or noisy. */
function received(audio: Float32Array, random: Random): Float32Array {
  const filtered = random.pick([true, false]) ? through(new IirFilter(butterworth('high', 300, 8)), audio) : audio;
  const shaped = random.pick([true, false, false]) ? tilted(filtered, 'up') : filtered;
  return withNoise(scaledTo(shaped, 0.08), 0.08, random.pick([60, 35, 20, 10, 3]), random);
}

/** Every decoder, with nothing set, on audio that holds no call for it. */
export function run({ seed, long }: BenchOptions): void {
  const row = table('False calls', ['Audio', 'Minutes', 'Events']);
  const random = new Random(seed);
  for (const [name, make] of Object.entries(DISTRACTIONS)) {
    const events: SignalEvent[] = [];
    let samples = 0;
    for (let clip = 0; clip < (long ? 40 : 4) * (name.endsWith('speech') ? SPEECH_SHARES : 1); clip++) {
      const audio = make(CLIP_SECONDS, random);
      if (!audio) break;
      samples += audio.length;
      events.push(...falseEvents(received(audio, random), DECODERS));
    }
    row(name, Math.round(samples / CORE_RATE / 60), samples ? summary(events) : 'not installed');
  }
  for (const kind of CALL_KINDS) {
    const others = DECODERS.filter((name) => name !== kind.scheme);
    const clips = [40, 10, 0].map((snrDb) => withNoise(runOf(kind, long ? 100 : 20, random).audio, CALL_RMS, snrDb, random));
    const minutes = clips.reduce((sum, clip) => sum + clip.length, 0) / CORE_RATE / 60;
    row(`${kind.name} calls, to the other decoders`, Math.round(minutes), summary(clips.flatMap((clip) => falseEvents(clip, others))));
  }
}
