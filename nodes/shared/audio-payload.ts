// The forms in which audio arrives in msg.payload, besides frames.
import { types } from 'node:util';
import { Downmix } from '../../lib/audio/files/downmix';
import { checkSamples } from '../../lib/audio/frame';
import { checkSampleRate } from '../../lib/audio/sample-rate';
import { convertRate } from '../../lib/dsp/resampler';
import { CORE_RATE } from '../../lib/dsp/blocks';
import { isRecord } from '../../lib/settings/values';

const MAX_CLIP_CHANNELS = 32;

/** Recognised by shape, because the flow's copy of the class need not be ours. */
export function isAudioBuffer(payload: unknown): payload is AudioBuffer {
  return isRecord(payload) && typeof payload.getChannelData === 'function';
}

function channelsOf(buffer: AudioBuffer): Float32Array[] {
  let channels: unknown[];
  try {
    channels = Array.from({ length: Math.min(buffer.numberOfChannels, MAX_CLIP_CHANNELS) }, (_, i) => buffer.getChannelData(i));
  } catch (cause) {
    throw new Error('this AudioBuffer was damaged by cloning; send it down one wire only, or send frames', { cause });
  }
  if (!channels.length || !channels.every((data) => types.isFloat32Array(data) && data.length === buffer.length)) {
    throw new Error('this AudioBuffer holds no usable channels');
  }
  return (channels as Float32Array[]).map(checkSamples);
}

/** An AudioBuffer as mono at the core's rate, a second at a time. */
export function* audioBufferPieces(buffer: AudioBuffer): Iterable<Float32Array> {
  const channels = channelsOf(buffer);
  const rate = checkSampleRate(buffer.sampleRate);
  const downmix = new Downmix();
  const converter = convertRate(rate, CORE_RATE);
  for (let at = 0; at < buffer.length; at += rate) {
    yield converter.process(downmix.process(channels.map((channel) => channel.subarray(at, at + rate))));
  }
  yield converter.end();
}
