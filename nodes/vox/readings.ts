import { CORE_RATE, msToSamples } from '../../lib/dsp/blocks';
import type { Settings } from '../../lib/settings/fields';
import type { VoxEvent } from '../../lib/signalling/vox/event';
import { VoxSwitch } from '../../lib/signalling/vox/switch';
import { type Message, checkRoomFor } from '../shared/message';
import type { form } from './form';

type NodeSettings = Settings<typeof form.fields>;

interface Channel {
  readonly switch: VoxSwitch;
  /** The latest reading, whose other properties pass through. */
  msg: Message;
  staleAt: number;
  timer?: NodeJS.Timeout;
}

/** VOX over plain numbers. They have no sample clock, so time is counted from when the node started. */
export class Readings {
  /** Only those that are on, or about to be. */
  private readonly channels = new Map<string, Channel>();
  private readonly began = performance.now();

  constructor(private readonly report: (event: VoxEvent, cause: Message) => void) {}

  take(topic: string, msg: Message, level: number, settings: NodeSettings): void {
    const now = this.now();
    // A timer may be late, and what fell due before this reading must not be undone by it.
    this.settle(topic, now);
    checkRoomFor(topic, this.channels);
    const channel = this.channels.get(topic) ?? { switch: new VoxSwitch(settings), msg, staleAt: now };
    this.channels.set(topic, channel);
    channel.msg = msg;
    channel.staleAt = now + msToSamples(1000 * settings.staleSeconds);
    channel.switch.retune(settings, now, level);
    this.settle(topic, now);
  }

  /** Judges the readings that are held against new settings. */
  retune(settingsFor: (topic: string) => NodeSettings): void {
    const now = this.now();
    for (const [topic, channel] of this.channels) {
      channel.switch.retune(settingsFor(topic), now);
      this.settle(topic, now);
    }
  }

  close(): void {
    for (const [topic, channel] of this.channels) {
      channel.staleAt = 0;
      this.settle(topic, this.now());
    }
  }

  private now(): number {
    return msToSamples(performance.now() - this.began);
  }

  private settle(topic: string, now: number): void {
    const channel = this.channels.get(topic);
    if (!channel) return;
    clearTimeout(channel.timer);
    const stale = now >= channel.staleAt;
    const event = stale ? channel.switch.end(now) : channel.switch.advance(now);
    const { on, dueAt } = channel.switch;
    if (stale || (!on && dueAt === Infinity)) this.channels.delete(topic);
    else channel.timer = setTimeout(() => this.settle(topic, this.now()), Math.ceil((1000 * (Math.min(dueAt, channel.staleAt) - now)) / CORE_RATE));
    if (event) this.report(event, channel.msg);
  }
}
