import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { readClip, sniffAudio } from '../../lib/audio/files';
import { type GivenFrameInfo, checkSamples, frameSamples, newStreamId, readFrameInfo } from '../../lib/audio/frame';
import { PcmReader } from '../../lib/audio/pcm';
import { CORE_RATE, NO_SAMPLES } from '../../lib/dsp/blocks';
import type { Settings } from '../../lib/settings/fields';
import { isRecord, messageOf, quote } from '../../lib/settings/values';
import { audioBufferPieces, isAudioBuffer } from './audio-payload';
import type { NodeContext } from './define-node';
import { FeedStatus } from './feed-status';
import type { AudioInputFields } from './form';
import { type Changes, refuseLeftovers, takeChanges, withChanges } from './live-settings';
import { type Message, checkRoomFor, topicOf } from './message';
import { Stream, type StreamOptions } from './stream';
import { TopicQueue } from './topic-queue';

/** Stalls are counted in sweeps, not by the clock, so a busy event loop does not look like a dead feed. */
const SWEEP_MS = 250;

/** More than this in one message is worked through a piece at a time, to let the rest of Node-RED run. */
const PIECE_SECONDS = 2;

const MAX_RAW_BYTES = 256 * 2 ** 20;

type Pieces = AsyncIterable<Float32Array> | Iterable<Float32Array>;

function* slices(samples: Float32Array, length: number): Iterable<Float32Array> {
  for (let at = 0; at < samples.length; at += length) yield samples.subarray(at, at + length);
}

/**
 * The input of a node that takes audio. Whatever form the audio has, each channel's current stream gets one listener,
 * which is ended when the stream ends, stalls or is replaced.
 */
export class AudioInput<F extends AudioInputFields> {
  readonly status: FeedStatus;
  isClosed = false;
  /** By `keyOf`. */
  private readonly streams = new Map<string, Stream<Settings<F>>>();
  private readonly pcmReaders = new Map<string, PcmReader>();
  /** Settings that messages have changed, by channel. Those under "" are for every channel. */
  private readonly changes = new Map<string, Changes<F>>();
  private readonly queue: TopicQueue;
  private readonly reading = new Set<string>();
  private sweeper?: NodeJS.Timeout;

  constructor(private readonly context: NodeContext<F>, private readonly options: StreamOptions<Settings<F>>) {
    this.status = new FeedStatus(context.status);
    this.queue = new TopicQueue(context.closed);
  }

  /** Takes a frame, an audio file, an AudioBuffer, bare PCM, or a message that only changes settings. */
  input(msg: Message): void | Promise<void> {
    const topic = topicOf(msg);
    return this.queue.run(topic, () => this.take(topic, msg));
  }

  close(): void {
    this.isClosed = true;
    for (const [key, { topic }] of this.streams) this.endUnprompted(key, topic);
  }

  private keyOf(topic: string, stream: unknown): string {
    return this.options.overlapping && typeof stream === 'string' ? `${topic}\0${stream}` : topic;
  }

  private take(topic: string, msg: Message): void | Promise<void> {
    if (this.isClosed) throw new Error('the node is stopping');
    const { payload, audio } = msg;
    const changes = takeChanges(this.context.form, msg);
    const feedClip = (pieces: Pieces): Promise<void> =>
      this.feedPieces(topic, msg, pieces, { sampleRate: CORE_RATE, stream: newStreamId(), end: true }, changes);

    if (isAudioBuffer(payload)) return feedClip(audioBufferPieces(payload));
    if (!Buffer.isBuffer(payload)) {
      if (audio === undefined && (changes || isRecord(msg.settings))) return this.changeSettings(topic, msg, changes);
      throw new Error(`msg.payload must be audio (a frame, an audio file in a Buffer, or an AudioBuffer), not ${quote(payload)}`);
    }
    // No frame can look like a file, but a flow may put a file in a message that was once a frame.
    if ((!isRecord(audio) || !this.streams.has(this.keyOf(topic, audio.stream))) && sniffAudio(payload)) {
      return feedClip(readClip(payload, { onWarning: (text) => this.context.node.warn(text) }));
    }
    if (payload.length > MAX_RAW_BYTES) throw new Error(`one message holds at most ${MAX_RAW_BYTES} bytes of samples, not ${payload.length}`);
    const info = audio === undefined ? { sampleRate: this.context.settings.pcmRate, end: false } : readFrameInfo(audio);
    const samples = audio === undefined ? this.readPcm(topic, payload) : frameSamples(payload);
    const pieceLength = PIECE_SECONDS * info.sampleRate;
    if (samples.length > pieceLength) return this.feedPieces(topic, msg, slices(samples, pieceLength), info, changes);
    this.feed(topic, msg, samples, info, changes, audio !== undefined);
  }

  private readPcm(topic: string, payload: Buffer): Float32Array {
    const { pcmFormat } = this.context.settings;
    if (pcmFormat === 'none') {
      throw new Error(`this Buffer of ${payload.length} bytes is not an audio file and has no msg.audio; if it is bare PCM, set its format on the node`);
    }
    checkRoomFor(topic, this.streams);
    const reader = this.pcmReaders.get(topic) ?? new PcmReader(pcmFormat);
    const samples = checkSamples(reader.push(payload));
    this.pcmReaders.set(topic, reader);
    return samples;
  }

  private feed(topic: string, msg: Message, samples: Float32Array, info: GivenFrameInfo, changes: Changes<F> | undefined, framed: boolean): void {
    const key = this.keyOf(topic, info.stream);
    let stream = this.streams.get(key);
    if (!stream?.continuesWith(info)) {
      this.end(key, true);
      stream = this.open(key, topic, msg, info, changes);
    } else if (changes) {
      this.retune(stream, changes);
    }
    stream.msg = msg;
    stream.framed = framed;
    this.status.hear(samples);
    stream.push(samples, info);
    if (info.end) this.end(key, info.cut === true);
  }

  private async feedPieces(topic: string, msg: Message, pieces: Pieces, info: GivenFrameInfo, changes: Changes<F> | undefined): Promise<void> {
    let next: GivenFrameInfo = { ...info, end: false };
    let begun = false;
    this.reading.add(topic);
    try {
      for await (const piece of pieces) {
        if (this.isClosed) throw new Error('the node was stopped before it had finished');
        this.feed(topic, msg, piece, next, changes, false);
        begun = true;
        next = { ...next, offset: undefined };
        await setImmediate();
      }
      if (begun && info.end && !this.isClosed) this.feed(topic, msg, NO_SAMPLES, { ...info, offset: undefined }, changes, false);
    } catch (error) {
      if (begun) this.end(this.keyOf(topic, info.stream), true);
      throw error;
    } finally {
      this.reading.delete(topic);
    }
  }

  private open(key: string, topic: string, msg: Message, info: GivenFrameInfo, changes: Changes<F> | undefined): Stream<Settings<F>> {
    checkRoomFor(key, this.streams);
    const stream = new Stream(topic, msg, this.settingsFor(topic, changes), info, this.options);
    this.streams.set(key, stream);
    this.status.count(this.streams.size);
    this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MS);
    return stream;
  }

  /** The settings of a channel, with the changes that messages have made. */
  settingsFor(topic: string, changes?: Changes<F>): Settings<F> {
    return withChanges(this.context.form, this.context.settings, this.changes.get(''), this.changes.get(topic), changes);
  }

  private changeSettings(topic: string, msg: Message, changes: Changes<F> = {}): void {
    refuseLeftovers(this.context.form, msg);
    checkRoomFor(topic, this.changes);
    this.settingsFor(topic, changes);
    for (const [channel, earlier] of this.changes) if (!topic) this.changes.set(channel, { ...earlier, ...changes });
    this.changes.set(topic, { ...this.changes.get(topic), ...changes });
    for (const stream of this.streams.values()) if (!topic || stream.topic === topic) this.retune(stream, changes);
  }

  private retune(stream: Stream<Settings<F>>, changes: Changes<F>): void {
    const settings = withChanges(this.context.form, stream.settings, changes);
    if (!isDeepStrictEqual(settings, stream.settings)) stream.retune(settings);
  }

  private end(key: string, cut: boolean): void {
    const stream = this.streams.get(key);
    if (!stream) return;
    this.streams.delete(key);
    this.pcmReaders.delete(key);
    if (!this.streams.size) {
      clearInterval(this.sweeper);
      this.sweeper = undefined;
    }
    stream.end(cut);
    this.status.count(this.streams.size);
  }

  /** No message caused this, so there is no `done` to take an error, and one thrown from a timer would stop Node-RED. */
  private endUnprompted(key: string, topic: string): void {
    try {
      this.end(key, true);
    } catch (error) {
      this.context.node.error(messageOf(error), { topic });
    }
  }

  private sweep(): void {
    const limit = (1000 * this.context.settings.stallSeconds) / SWEEP_MS;
    for (const [key, stream] of this.streams) {
      if (!this.reading.has(stream.topic) && ++stream.idleSweeps > limit) this.endUnprompted(key, stream.topic);
    }
    this.status.sweep();
  }
}
