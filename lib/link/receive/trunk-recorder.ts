// The message that trunk-recorder's MQTT status plugin publishes for each finished call.
import { isRecord } from '../../settings/values';
import { readJson } from '../reports';

export interface RecordedCall {
  /** A WAV or M4A file. */
  readonly file: Buffer;
  readonly metadata?: Record<string, unknown>;
  /** The system and talkgroup, where it gives them. */
  readonly name?: string;
  /** When the call began, in Unix milliseconds. */
  readonly time?: number;
}

export function mayBeRecordedCall(payload: Buffer): boolean {
  return payload[0] === '{'.charCodeAt(0);
}

/** Returns nothing for a payload that is not a JSON object, and throws for one that is not a call. */
export function readRecordedCall(payload: Buffer): RecordedCall | undefined {
  const message = mayBeRecordedCall(payload) ? readJson(payload, payload.length) : undefined;
  if (!message) return undefined;
  const call = isRecord(message.call) ? message.call : {};
  const encoded = [call.audio_wav_base64, call.audio_m4a_base64].find((text) => typeof text === 'string' && text);
  if (typeof encoded !== 'string') throw new Error('this JSON has no call.audio_wav_base64 or call.audio_m4a_base64');
  const metadata = isRecord(call.metadata) ? call.metadata : {};
  const { short_name: system, talkgroup, start_time: seconds } = metadata;
  return {
    file: Buffer.from(encoded, 'base64'),
    metadata,
    name: [system, talkgroup].filter((part) => typeof part === 'string' || typeof part === 'number').join('-') || undefined,
    time: typeof seconds === 'number' && seconds > 0 && seconds < 2 ** 33 ? Math.round(1000 * seconds) : undefined,
  };
}
