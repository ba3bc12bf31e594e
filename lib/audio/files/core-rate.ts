import { CORE_RATE, type Processor } from '../../dsp/blocks';
import { convertRate } from '../../dsp/resampler';
import type { AudioPiece } from './audio';

/** Brings each channel to the core's rate, through any change of rate or channels. Pieces are valid until the next. */
export async function* atCoreRate(pieces: AsyncIterable<AudioPiece>): AsyncGenerator<Float32Array[]> {
  let converters: Processor[] = [];
  let rate = 0;
  const tails = (): Float32Array[][] => [converters.map((converter) => converter.end())].filter(([first]) => first?.length);
  for await (const { channels, sampleRate } of pieces) {
    if (sampleRate !== rate || channels.length !== converters.length) {
      yield* tails();
      converters = channels.map(() => convertRate(sampleRate, CORE_RATE));
      rate = sampleRate;
    }
    const converted = channels.map((samples, i) => converters[i].process(samples));
    if (converted[0].length) yield converted;
  }
  yield* tails();
}
