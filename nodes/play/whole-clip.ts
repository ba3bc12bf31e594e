import { setImmediate } from 'node:timers/promises';
import type { AudioPiece } from '../../lib/audio/files/audio';

/** 128 MB, which is six minutes of CD audio or over an hour at 8 kHz. */
const MAX_SAMPLES = 2 ** 25;

/** All of a file, with its own rate and channels. */
export async function toAudioBuffer(pieces: AsyncIterable<AudioPiece>, stop: AbortSignal): Promise<AudioBuffer> {
  const kept: AudioPiece[] = [];
  let length = 0;
  for await (const { channels, sampleRate } of pieces) {
    if (kept.length && (sampleRate !== kept[0].sampleRate || channels.length !== kept[0].channels.length)) {
      throw new Error('its rate or channels change part-way, which an AudioBuffer cannot hold; set the output to frames');
    }
    length += channels[0].length;
    if (length * channels.length > MAX_SAMPLES) throw new Error(`an AudioBuffer holds at most ${MAX_SAMPLES} samples; set the output to frames`);
    kept.push({ channels: channels.map((samples) => samples.slice()), sampleRate });
    await setImmediate();
    stop.throwIfAborted();
  }
  if (!length) throw new Error('it holds no samples, and an AudioBuffer cannot be empty');
  const { default: Clip } = await import('audio-buffer');
  const clip = new Clip({ length, sampleRate: kept[0].sampleRate, numberOfChannels: kept[0].channels.length });
  let at = 0;
  for (const { channels } of kept) {
    channels.forEach((samples, i) => clip.getChannelData(i).set(samples, at));
    at += channels[0].length;
  }
  return clip;
}
