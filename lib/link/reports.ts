// The JSON that gateways publish.
import { isRecord } from '../settings/values';

const MAX_REPORT_BYTES = 4096;

/** Retained on `status`. Only `state` is certain to be there. */
export interface GatewayStatus {
  readonly state: 'online' | 'offline';
  /** Why it is offline: "stopped" or "lost". */
  readonly reason?: string;
  /** What is wrong, by the part that it is wrong with. */
  readonly faults?: Readonly<Record<string, string>>;
  readonly canTransmit?: boolean;
  /** The ids of the streams that it is collecting, queueing or transmitting. */
  readonly pending?: readonly number[];
}

export type FailureReason =
  | 'cut' | 'stalled' | 'incomplete' | 'expired' | 'busy' | 'queue-full' | 'time-out' | 'ptt' | 'output'
  | 'no-transmitter' | 'broker-lost' | 'stopped' | 'gateway-lost' | 'no-answer' | 'invalid';

/** Published on `tx/result`, once for each stream. */
export interface TransmissionResult {
  readonly type: 'transmission';
  readonly state: 'sent' | 'failed';
  readonly stream: number;
  readonly reason?: FailureReason;
  /** The reason in words. */
  readonly message?: string;
  /** How much of the audio went out, where that is known. */
  readonly seconds?: number;
  /** Silence that had to be put in live audio, because it came late or not at all. */
  readonly gapMs?: number;
}

export function failure(stream: number, reason: FailureReason, message: string): TransmissionResult {
  return { type: 'transmission', state: 'failed', stream, reason, message };
}

/** A JSON object, or nothing. */
export function readJson(payload: Buffer, maxBytes = MAX_REPORT_BYTES): Record<string, unknown> | undefined {
  try {
    const value: unknown = payload.length > maxBytes ? undefined : JSON.parse(payload.toString());
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

const hasText = (entry: [string, unknown]): entry is [string, string] => typeof entry[1] === 'string';

/** A small sender may publish the bare word. */
export function readStatus(payload: Buffer): GatewayStatus | undefined {
  const status: Record<string, unknown> = readJson(payload) ?? { state: payload.toString('latin1', 0, 8) };
  if (status.state !== 'online' && status.state !== 'offline') return undefined;
  const { state, reason, faults, canTransmit, pending } = status;
  return {
    state,
    ...(typeof reason === 'string' && { reason }),
    ...(isRecord(faults) && { faults: Object.fromEntries(Object.entries(faults).filter(hasText)) }),
    ...(typeof canTransmit === 'boolean' && { canTransmit }),
    ...(Array.isArray(pending) && { pending: pending.filter((id) => typeof id === 'number') }),
  };
}

export function readResult(payload: Buffer): TransmissionResult | undefined {
  const result = readJson(payload);
  if (typeof result?.stream !== 'number' || (result.state !== 'sent' && result.state !== 'failed')) return undefined;
  const { state, stream, reason, message, seconds, gapMs } = result;
  return {
    type: 'transmission', state, stream,
    ...(typeof reason === 'string' && { reason: reason as FailureReason }),
    ...(typeof message === 'string' && { message }),
    ...(typeof seconds === 'number' && { seconds }),
    ...(typeof gapMs === 'number' && { gapMs }),
  };
}
