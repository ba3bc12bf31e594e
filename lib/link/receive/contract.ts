// What a receiver is told, and what it tells.
import type { PcmFormat } from '../../audio/pcm';
import type { GatewayStatus } from '../reports';
import type { FeedReport, StreamSink } from './feed';
import type { Share } from './selection';
import type { RecordedCall } from './trunk-recorder';

export interface ReceiverSettings {
  readonly channel: readonly string[];
  readonly share?: Share;
  /** Subscribes to a channel's audio only once it has a status, so that the broker does not send other shares. */
  readonly announcedOnly: boolean;
  /** A topic filter to use instead of ours. */
  readonly topic?: string;
  readonly pcmFormat: PcmFormat | 'none';
  readonly pcmRate: number;
  readonly stallSeconds: number;
}

export type LinkReport =
  | FeedReport
  | (GatewayStatus & { readonly type: 'gateway' })
  | { readonly type: 'broker'; readonly state: 'connected' | 'disconnected' | 'refused'; readonly reason?: string }
  | { readonly type: 'load'; readonly state: 'overloaded' | 'normal' | 'full'; readonly limit?: number; readonly reason?: string };

export interface ReceiverListener {
  openStream(channel: string, time: number): StreamSink;
  /** Throws if it has no room. */
  file(channel: string, call: RecordedCall): void;
  report(channel: string | undefined, report: LinkReport): void;
  /** Ten times a second, with the number of channels whose audio is flowing. */
  swept(flowing: number): void;
}
