import { sniffAudio } from '../../audio/files';
import { quote } from '../../settings/values';
import { type BrokerAccess, Connection } from '../mqtt/connection';
import { MAX_PACKET_BYTES, isPacket, parsePacket } from '../packet';
import { readStatus } from '../reports';
import { type Leaf, channelIn, isChannelName, topicFor } from '../topics';
import { BacklogMeter } from './backlog';
import type { ReceiverListener, ReceiverSettings } from './contract';
import { Feed, type FeedHost, SWEEP_MS } from './feed';
import { type Governed, Governor, type Load } from './governor';
import { Rota } from './rota';
import { isSelected, levelsFor, onlyChannel } from './selection';
import { mayBeRecordedCall, readRecordedCall } from './trunk-recorder';

const MAX_FEEDS = 1024;
const MAX_FILE_BYTES = 32 * 2 ** 20;

/** A channel that has sent nothing for a minute is forgotten. */
const EXPIRY_SWEEPS = 60_000 / SWEEP_MS;

/** What is remembered of topics, which anyone who can publish can make up. */
const MAX_ROUTES = 16_384;

/**
 * Without a limit, a flow that is too slow reads more in each turn of the event loop than in the last, until timers, the
 * editor and the governor wait for many seconds. With it, the backlog stays at the broker.
 */
const PACKETS_PER_TURN = { eachChannel: 10, least: 50, most: 1000 };

/** Time is the process's, so every receiver in it shares one governor. */
const governor = new Governor();

/** The channel of an audio topic, and whether it is ours. */
interface Route {
  readonly channel: string;
  readonly selected: boolean;
}

/** Subscribes to channels and passes on their audio and state. */
export class Receiver implements Governed {
  private readonly connection: Connection;
  private readonly backlog: BacklogMeter;
  private readonly host: FeedHost;
  private readonly rota = new Rota();
  private readonly feeds = new Map<string, Feed>();
  private readonly routes = new Map<string, Route>();
  /** What was last reported of each gateway. */
  private readonly gateways = new Map<string, string>();
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_MS);
  private packetsThisTurn = 0;
  private full = false;

  constructor(
    private readonly access: BrokerAccess,
    private readonly settings: ReceiverSettings,
    private readonly listener: ReceiverListener,
  ) {
    this.host = {
      ...listener, governor, stallSweeps: (1000 * settings.stallSeconds) / SWEEP_MS,
      openStream: (channel, time) => this.rota.join(listener.openStream(channel, time)),
    };
    this.connection = new Connection(access, {
      up: () => this.up(),
      down: (reason) => this.down(reason),
      message: (topic, payload, retained) => this.message(topic, payload, retained),
      pace: (next) => this.pace(next),
    });
    this.backlog = new BacklogMeter(this.connection);
    governor.join(this);
  }

  backlogMs(): number {
    return this.feeds.size ? this.backlog.read() : 0;
  }

  loadChanged({ overloaded, limit }: Load): void {
    const reason = `audio is arriving faster than this process can work through it, so it carries no more than ${limit} channels`;
    this.listener.report(undefined, overloaded ? { type: 'load', state: 'overloaded', limit, reason } : { type: 'load', state: 'normal' });
  }

  close(): Promise<void> {
    clearInterval(this.sweeper);
    governor.leave(this);
    for (const feed of this.feeds.values()) feed.close(true);
    return this.connection.close();
  }

  private filters(leaf: Leaf): string[] {
    return levelsFor(this.settings.channel, this.settings.share).map((name) => topicFor(this.access.prefix, name, leaf));
  }

  private up(): void {
    const { topic, announcedOnly } = this.settings;
    this.backlog.reset();
    this.gateways.clear();
    const filters = topic ? [topic] : [...(announcedOnly ? [] : this.filters('rx/audio')), ...this.filters('status')];
    this.subscribe(filters, () => this.listener.report(undefined, { type: 'broker', state: 'connected' }));
  }

  /** At QoS 1, which a sender of whole files may use. Audio that is published at QoS 0 still comes at QoS 0. */
  private subscribe(filters: string[], granted?: () => void): void {
    if (!filters.length) return granted?.();
    const reason = `the broker refused a subscription to ${filters.length > 1 ? 'some of the channels' : filters[0]}`;
    this.connection.subscribe(filters, 1).then(
      (ok) => (ok ? granted?.() : this.listener.report(undefined, { type: 'broker', state: 'refused', reason })),
      // The loss of the connection is reported for itself.
      () => undefined,
    );
  }

  private down(reason: string): void {
    for (const feed of this.feeds.values()) feed.close(true);
    this.listener.report(undefined, { type: 'broker', state: 'disconnected', reason });
  }

  private message(topic: string, payload: Buffer, retained: boolean): void {
    const route = this.routes.get(topic) ?? this.route(topic);
    if (!route) return this.status(topic, payload);
    // Retained audio is old, and would raise its page again after every deploy. A call on another topic names its own channel.
    if (retained || !payload.length || !(route.selected || (this.settings.topic && mayBeRecordedCall(payload)))) return;
    if (!this.packetsThisTurn++) setImmediate(() => (this.packetsThisTurn = 0));
    const feed = this.feeds.get(route.channel) ?? this.addFeed(route.channel);
    try {
      if (isPacket(payload, this.settings.pcmFormat === 'none')) feed?.packet(parsePacket(payload));
      else if (feed) this.foreignAudio(route, feed, payload);
    } catch (error) {
      feed?.refuse(error);
    }
  }

  private pace(next: () => void): void {
    const { eachChannel, least, most } = PACKETS_PER_TURN;
    if (!this.rota.overdrawn && this.packetsThisTurn < Math.min(most, least + eachChannel * this.feeds.size)) next();
    else setImmediate(next);
  }

  private route(topic: string): Route | undefined {
    const { settings } = this;
    const otherwise = settings.topic && (onlyChannel(settings.channel) ?? topic.replaceAll('/', '-'));
    const channel = channelIn(topic, this.access.prefix, 'rx/audio') ?? otherwise;
    if (!channel || !isChannelName(channel)) return undefined;
    const route = { channel, selected: this.selects(channel) };
    if (this.routes.size >= MAX_ROUTES) this.routes.clear();
    this.routes.set(topic, route);
    return route;
  }

  private selects(channel: string): boolean {
    return isSelected(channel, this.settings.channel, this.settings.share);
  }

  private foreignAudio({ channel, selected }: Route, feed: Feed, payload: Buffer): void {
    const { pcmFormat, pcmRate, topic } = this.settings;
    if (payload.length > MAX_FILE_BYTES) throw new Error(`a file may have at most ${MAX_FILE_BYTES} bytes, not ${payload.length}`);
    // Within a run of bare PCM, samples that look like the start of a file are only samples.
    const inRun = pcmFormat !== 'none' && feed.flowing;
    const call = inRun ? undefined : sniffAudio(payload) ? { file: payload } : readRecordedCall(payload);
    if (call) {
      const name = topic && call.name && isChannelName(call.name) ? call.name : channel;
      if (this.selects(name)) this.listener.file(name, call);
    } else if (pcmFormat === 'none') {
      throw new Error(`${quote(payload)} are not an audio message or file; if they are bare PCM, set its format on the node`);
    } else if (payload.length > MAX_PACKET_BYTES) {
      throw new Error(`a message of bare PCM holds at most ${MAX_PACKET_BYTES} bytes, not ${payload.length}`);
    } else if (selected) {
      feed.pcm(payload, pcmFormat, pcmRate);
    }
  }

  private status(topic: string, payload: Buffer): void {
    const channel = channelIn(topic, this.access.prefix, 'status');
    const { settings, gateways } = this;
    const status = channel && this.selects(channel) && readStatus(payload);
    if (!status) return;
    // The queue changes with every transmission, and is radio-out's business.
    const { pending, ...state } = status;
    const digest = JSON.stringify(state);
    if (gateways.get(channel) === digest) return;
    if (gateways.size >= MAX_ROUTES) gateways.clear();
    if (settings.announcedOnly && !gateways.has(channel)) this.subscribe([topicFor(this.access.prefix, channel, 'rx/audio')]);
    gateways.set(channel, digest);
    this.listener.report(channel, { ...state, type: 'gateway' });
  }

  private addFeed(channel: string): Feed | undefined {
    if (this.feeds.size >= MAX_FEEDS) {
      const reason = `no room for channel ${quote(channel)}: a node follows at most ${MAX_FEEDS} at once`;
      if (!this.full) this.listener.report(undefined, { type: 'load', state: 'full', limit: MAX_FEEDS, reason });
      this.full = true;
      return undefined;
    }
    const feed = new Feed(channel, this.host);
    this.feeds.set(channel, feed);
    return feed;
  }

  private sweep(): void {
    let flowing = 0;
    for (const [channel, feed] of this.feeds) {
      feed.sweep();
      if (feed.flowing) flowing++;
      // Once there is no room, a channel that is not flowing makes way after a second.
      else if (feed.idleSweeps > (this.full ? 1000 / SWEEP_MS : EXPIRY_SWEEPS)) this.feeds.delete(channel);
    }
    if (this.full && this.feeds.size < MAX_FEEDS / 2) {
      this.full = false;
      this.listener.report(undefined, { type: 'load', state: 'normal' });
    }
    this.listener.swept(flowing);
  }
}
