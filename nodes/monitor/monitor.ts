import type { Node } from 'node-red';
import { isRecord, quote } from '../../lib/settings/values';
import { AudioInput } from '../shared/audio-input';
import { carriesAudio } from '../shared/carries-audio';
import type { Behaviour, NodeContext } from '../shared/define-node';
import type { AudioInputFields } from '../shared/form';
import { MAX_CHANNELS, type Message, topicOf } from '../shared/message';
import { StatusLine } from '../shared/status';
import { EventLog } from './event-log';
import { MAX_WATCHED, type Update, type Watch } from './protocol';
import { Trace } from './trace';

/** A channel that no sidebar has asked for in this long is no longer analysed. */
const LEASE_MS = 5000;

/** Enough for several people, each with a full sidebar. */
const MAX_LEASES = 4 * MAX_WATCHED;

interface Lease {
  readonly trace: Trace;
  readonly input: AudioInput<AudioInputFields>;
  readonly expiry: NodeJS.Timeout;
}

/** One monitor node. It always keeps its channels' latest events, but looks at audio only under a sidebar's lease. */
export class Monitor implements Behaviour {
  private readonly logs = new Map<string, EventLog>();
  private readonly leases = new Map<string, Lease>();

  constructor(private readonly context: NodeContext<AudioInputFields>) {
    this.showStatus();
  }

  get name(): string {
    return String(this.context.node.name ?? '');
  }

  topics(): Iterable<string> {
    return this.logs.keys();
  }

  input(msg: Message): void | Promise<void> {
    const topic = topicOf(msg);
    const lease = this.leases.get(topic);
    if (carriesAudio(msg)) {
      this.logOf(topic);
      return lease?.input.input(msg)?.catch((error: unknown) => {
        // Closing the sidebar in the middle of a file is no fault of the flow's.
        if (this.leases.get(topic) === lease) throw error;
      });
    }
    const { payload } = msg;
    if (!isRecord(payload) || typeof payload.type !== 'string') {
      throw new Error(`msg.payload must be audio, or an event with a type, not ${quote(payload)}`);
    }
    this.logOf(topic).add(payload, lease?.trace);
  }

  /** Answers a sidebar, and renews its lease. */
  watch(watch: Watch): Update | undefined {
    const { monitor, topic } = watch;
    const log = this.logs.get(topic);
    if (!log) return undefined;
    const lease = this.leases.get(topic) ?? this.lease(topic);
    lease?.expiry.refresh();
    const { revision } = log;
    return { monitor, topic, trace: lease?.trace.since(watch), revision, events: watch.revision === revision ? undefined : log.events };
  }

  close(): void {
    for (const topic of this.leases.keys()) this.release(topic);
  }

  private logOf(topic: string): EventLog {
    let log = this.logs.get(topic);
    if (log) return log;
    if (this.logs.size >= MAX_CHANNELS) this.forgetOldest();
    this.logs.set(topic, (log = new EventLog()));
    this.showStatus();
    return log;
  }

  private forgetOldest(): void {
    for (const topic of this.logs.keys()) if (!this.leases.has(topic)) return void this.logs.delete(topic);
  }

  private lease(topic: string): Lease | undefined {
    if (this.leases.size >= MAX_LEASES) return undefined;
    const trace = new Trace();
    // The sidebar shows the state of each feed, so it is kept out of the node's status.
    const status = new StatusLine({ status: () => undefined } as unknown as Node);
    const input = new AudioInput({ ...this.context, status }, { open: (stream) => trace.open(stream) });
    const lease = { trace, input, expiry: setTimeout(() => this.release(topic), LEASE_MS) };
    this.leases.set(topic, lease);
    this.showStatus();
    return lease;
  }

  private release(topic: string): void {
    const lease = this.leases.get(topic);
    clearTimeout(lease?.expiry);
    lease?.input.close();
    this.leases.delete(topic);
    this.showStatus();
  }

  private showStatus(): void {
    const { status } = this.context;
    const channels = `${this.logs.size} channel${this.logs.size === 1 ? '' : 's'}`;
    if (!this.logs.size) status.show('grey', 'ring', 'no data');
    else if (this.leases.size) status.show('blue', 'dot', `${channels} · in view`);
    else status.show('grey', 'dot', channels);
  }
}
