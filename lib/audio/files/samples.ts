// Runs of uncompressed samples, in a WAV file or bare.
import { MAX_SAMPLE } from '../frame';
import type { AudioPiece, Pieces, Warn } from './audio';
import type { ByteSource } from './byte-source';
import type { Coding } from './wav-codings';

/** Small enough for the samples to stay in the processor's cache. */
const PIECE_BYTES = 1 << 15;

/** One NaN would poison a filter for the rest of the file. */
function silenceWildSamples(samples: Float32Array, warn: Warn): void {
  let wild = false;
  for (let i = 0; i < samples.length; i++) {
    if (Math.abs(samples[i]) <= MAX_SAMPLE) continue;
    samples[i] = 0;
    wild = true;
  }
  if (wild) warn('some samples were not numbers or were far too large, and were replaced with silence');
}

export function decodeSamples(bytes: Buffer, coding: Coding, warn: Warn): AudioPiece {
  const channels = coding.decode(bytes);
  if (!coding.bounded) for (const samples of channels) silenceWildSamples(samples, warn);
  return { channels, sampleRate: coding.sampleRate };
}

/** Reads whole blocks as they arrive, up to the position `end`. Part of a block is left in the source. */
export async function* readBlocks(source: ByteSource, coding: Coding, warn: Warn, end = Infinity): Pieces {
  const { blockBytes } = coding;
  while (source.position + blockBytes <= end && (await source.fill(blockBytes))) {
    const ready = Math.min(source.bytes.length, end - source.position, Math.max(PIECE_BYTES, blockBytes));
    yield decodeSamples(source.take(ready - (ready % blockBytes)), coding, warn);
  }
}
