import { isAudioBuffer } from './audio-payload';
import type { Message } from './message';

/** For a node that takes both audio and other messages on its one input. */
export function carriesAudio({ payload }: Message): boolean {
  return Buffer.isBuffer(payload) || isAudioBuffer(payload);
}
