import type { NodeInitializer } from 'node-red';
import { CORE_RATE, type Decoder, NO_EVENTS } from '../../lib/dsp/blocks';
import type { Settings } from '../../lib/settings/fields';
import { delayed } from '../../lib/signalling/event';
import { type SignalEvent, describeEvent } from '../../lib/signalling/events';
import type { AudioOutput, Passage } from '../../lib/signalling/squelch';
import { AudioInput } from './audio-input';
import { WhileWired } from './audio-output';
import { type Behaviour, type NodeContext, defineNode } from './define-node';
import type { FeedStatus } from './feed-status';
import type { AudioInputFields, NodeForm } from './form';
import { FrameWriter } from './frame-writer';
import { type Message, irqMessage } from './message';
import type { Listener, StreamView } from './stream';

const IRQS = 0;
const AUDIO = 1;

interface DecoderParts<S, Event> {
  /** A decoder's `warning`, while it has one, shows in the node's status. */
  create(settings: S): Decoder<Event> & { readonly warning?: string };
  /** What the second output carries. Without one, it passes the audio on as it came. */
  audio?(settings: S): AudioOutput<Event> | undefined;
}

class DecoderListener<F extends AudioInputFields, Event extends SignalEvent> implements Listener<Settings<F>> {
  private readonly decoder: ReturnType<DecoderParts<Settings<F>, Event>['create']>;
  private readonly audio?: AudioOutput<Event>;
  private readonly origin: number;
  private writer?: FrameWriter;
  private warning?: string;
  private position = 0;

  constructor(
    private readonly context: NodeContext<F>,
    private readonly status: FeedStatus,
    private readonly stream: StreamView<Settings<F>>,
    parts: DecoderParts<Settings<F>, Event>,
  ) {
    this.decoder = parts.create(stream.settings);
    const audio = parts.audio?.(stream.settings);
    this.audio = audio && new WhileWired(audio, () => context.isWired(AUDIO));
    this.origin = stream.origin;
  }

  markLost(count: number): void {
    this.decoder.markLost?.(count);
  }

  push(samples: Float32Array): void {
    const events = this.decoder.push(samples);
    this.report(events);
    if (this.decoder.warning !== this.warning) this.status.warn((this.warning = this.decoder.warning));
    if (this.audio) this.sendPassages(this.audio.push(samples, events));
    else if (!this.stream.framed) this.sendPassages([{ samples, position: this.position, end: false }]);
    this.position += samples.length;
  }

  frameDone(frame: Message): void {
    // A copy, because the next node may change its message while this one still needs it for events.
    if (!this.audio && this.context.isWired(AUDIO)) this.context.send(AUDIO, { ...frame });
  }

  end(cut: boolean): void {
    const events = this.decoder.end();
    this.report(events);
    if (this.warning) this.status.warn(undefined);
    this.sendPassages(this.audio?.end(events) ?? NO_EVENTS, cut);
    this.writer?.end(this.stream.msg, undefined, cut);
  }

  private report(events: readonly Event[]): void {
    const { stream } = this;
    for (const heard of events) {
      const event = delayed(heard, this.origin);
      this.status.report(stream.topic, describeEvent(event));
      this.context.send(IRQS, irqMessage(stream.msg, event, stream.time + 1000 * event.at));
    }
  }

  private sendPassages(passages: readonly Passage[], cut = false): void {
    for (const { samples, position, end } of passages) {
      const time = Math.round(this.stream.time + 1000 * (this.origin + position / CORE_RATE));
      this.writer ??= new FrameWriter((frame) => this.context.send(AUDIO, frame), time);
      this.writer.write(this.stream.msg, samples, end && cut ? { end, cut } : { end });
      if (end) this.writer = undefined;
    }
  }
}

/** The behaviour of a decoder node, for one that adds to it. */
export function decoding<F extends AudioInputFields, Event extends SignalEvent>(
  context: NodeContext<F>,
  parts: DecoderParts<Settings<F>, Event>,
): AudioInput<F> & Behaviour {
  // Settings that a decoder refuses should show on deploying, not when audio first comes.
  parts.create(context.settings);
  const input: AudioInput<F> = new AudioInput(context, { open: (stream) => new DecoderListener(context, input.status, stream, parts) });
  return input;
}

/** A node that sends IRQs on its first output and audio on its second. */
export function decoderNode<F extends AudioInputFields, Event extends SignalEvent>(
  form: NodeForm<F>,
  parts: DecoderParts<NoInfer<Settings<F>>, Event>,
): NodeInitializer {
  return defineNode(form, (context) => decoding(context, parts));
}
