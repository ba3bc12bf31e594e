import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { readAudio, readClip } from '../../lib/audio/files';
import { fileError } from '../../lib/audio/files/byte-source';
import type { Settings } from '../../lib/settings/fields';
import { messageOf, quote } from '../../lib/settings/values';
import { audioBufferPieces, isAudioBuffer } from '../shared/audio-payload';
import { type Behaviour, type NodeContext, defineNode } from '../shared/define-node';
import { takeChanges, withChanges } from '../shared/live-settings';
import { type Message, passedOn, topicOf } from '../shared/message';
import { sendClip } from '../shared/send-clip';
import { TopicQueue } from '../shared/topic-queue';
import { form } from './form';
import { toAudioBuffer } from './whole-clip';

type PlayFields = typeof form.fields;
type Source = string | Buffer | AudioBuffer;

const MAX_PATH_LENGTH = 4096;

function sourceOf(payload: unknown): Source {
  if (Buffer.isBuffer(payload) || isAudioBuffer(payload)) return payload;
  if (typeof payload === 'string' && payload && payload.length <= MAX_PATH_LENGTH && !payload.includes('\0')) return payload;
  throw new Error(`msg.payload must be a path, an audio file in a Buffer or an AudioBuffer, not ${quote(payload)}`);
}

/** Opening a pipe or a device could wait for ever, and could not be stopped. */
async function checkRegularFile(path: string): Promise<void> {
  const info = await stat(path).catch((error: unknown) => Promise.reject(fileError(error)));
  if (!info.isFile()) throw new Error(`this is ${info.isDirectory() ? 'a folder' : 'a device, pipe or socket'}, not a file`);
}

class Player implements Behaviour {
  private readonly queue: TopicQueue;
  /** The clips that are playing or waiting, and their topics. */
  private readonly clips = new Map<AbortController, string>();

  constructor(private readonly context: NodeContext<PlayFields>) {
    this.queue = new TopicQueue(context.closed);
  }

  async input(msg: Message): Promise<void> {
    const topic = topicOf(msg);
    if (msg.reset) return this.stop(topic);
    const settings = withChanges(form, this.context.settings, takeChanges(form, msg));
    const source = settings.file ?? sourceOf(msg.payload);
    const name = typeof source === 'string' ? basename(source) : 'clip';
    const { status, closed } = this.context;
    const clip = new AbortController();
    this.clips.set(clip, topic);
    try {
      await this.queue.run(topic, async () => {
        clip.signal.throwIfAborted();
        status.show('blue', 'dot', name);
        await this.play(source, msg, settings, clip.signal);
        status.show('green', 'dot', name);
      });
    } catch (error) {
      if (clip.signal.aborted && !closed.aborted) return status.show('grey', 'ring', 'stopped');
      status.show('red', 'ring', messageOf(error));
      throw typeof source === 'string' ? new Error(`${source}: ${messageOf(error)}`, { cause: error }) : error;
    } finally {
      this.clips.delete(clip);
    }
  }

  close(): void {
    this.stop('');
  }

  /** With no topic, stops everything. */
  private stop(topic: string): void {
    for (const [clip, own] of this.clips) if (!topic || own === topic) clip.abort();
  }

  private async play(source: Source, cause: Message, { output, pace, track }: Settings<PlayFields>, stop: AbortSignal): Promise<void> {
    const send = (msg: Message): void => this.context.send(0, msg);
    const onWarning = (text: string): void => this.context.node.warn(typeof source === 'string' ? `${source}: ${text}` : text);
    if (typeof source === 'string') await checkRegularFile(source);
    if (output === 'audio-buffer') {
      return send({ ...passedOn(cause), payload: isAudioBuffer(source) ? source : await toAudioBuffer(readAudio(source, { onWarning }), stop) });
    }
    const pieces = isAudioBuffer(source) ? audioBufferPieces(source) : readClip(source, { onWarning, channel: track });
    await sendClip(send, { pieces, cause, pace, stop });
  }
}

export default defineNode(form, (context) => new Player(context));
