import { findProgram } from './programs';
import { type BenchOptions, table } from './report';
import { Random } from './signals/audio';
import { CALL_KINDS, CALL_RMS, type CallKind, runOf, score } from './signals/calls';
import { asMp3, clipped, inRoom, overFm, tilted, withNoise } from './signals/channels';

type Channel = (audio: Float32Array, kind: CallKind, random: Random) => Float32Array;

/** In-band tones deviate a narrow channel by 1.5 kHz, and sub-audio by 350 Hz. */
function fm(carrierDb: number, dopplerHz: number): Channel {
  return (audio, { scheme }, random) => {
    const peakHz = scheme === 'ctcss' || scheme === 'dcs' ? 350 : 1500;
    return overFm(audio, { deviationHz: peakHz / (Math.SQRT2 * CALL_RMS), carrierDb, dopplerHz }, random);
  };
}

/** The same calls by the ways in which they really arrive. */
export function run({ seed, long }: BenchOptions): void {
  const ffmpeg = findProgram('ffmpeg');
  const noisy = (audio: Float32Array, random: Random): Float32Array => withNoise(audio, CALL_RMS, 15, random);
  const channels: Record<string, Channel> = {
    'FM, 3 dB carrier': fm(3, 0),
    'FM, fading': fm(15, 8),
    'No de-emphasis': (audio, _, random) => tilted(noisy(audio, random), 'up'),
    'Extra de-emphasis': (audio, _, random) => tilted(noisy(audio, random), 'down'),
    'Clipped 10 dB': (audio, _, random) => clipped(noisy(audio, random), 0.45 * CALL_RMS),
    'Room echo': (audio, _, random) => noisy(inRoom(audio, random), random),
    ...(ffmpeg ? { 'MP3, 16 kbit/s': (audio, _, random) => asMp3(noisy(audio, random), ffmpeg) } satisfies Record<string, Channel> : {}),
  };
  const count = long ? 100 : 25;
  const row = table(`Calls heard, of ${count}`, ['', ...Object.keys(channels)]);
  for (const kind of CALL_KINDS) {
    const random = new Random(seed);
    const calls = runOf(kind, count, random);
    row(kind.name, ...Object.values(channels).map((channel) => {
      const { delays, wrong } = score(calls, channel(calls.audio, kind, random));
      return `${delays.length}${wrong ? ` (+${wrong})` : ''}`;
    }));
  }
  console.log('\nIn brackets: events that were wrong or repeated.');
}
