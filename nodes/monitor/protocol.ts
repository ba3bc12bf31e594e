// What the sidebar asks and the runtime answers. The sidebar polls, because RED.comms would reach every editor, whatever
// its permissions and whether or not it is looking. This file runs in the browser too.
import { clamp } from '../../lib/dsp/statistics';

/** Relative to the editor, which then adds its root and the user's token. */
export const POLL_PATH = 'radio-monitor/poll';

/** One column of the waterfall. The shortest selcall tones take two. */
export const COLUMN_MS = 20;
export const KEPT_COLUMNS = 1500;

export interface Band {
  readonly lowHz: number;
  readonly rowHz: number;
  readonly rows: number;
  /** Where its lowest row lies in a column. */
  readonly firstRow: number;
}

/** The bands have scales of their own, since CTCSS tones are a few hertz apart and calling tones a hundred. */
export const SUB_AUDIO: Band = { lowHz: 60, rowHz: 4, rows: 50, firstRow: 0 };
export const VOICE: Band = { lowHz: 275, rowHz: 25, rows: 130, firstRow: SUB_AUDIO.rows };
export const COLUMN_ROWS = SUB_AUDIO.rows + VOICE.rows;

/** A row's level is one byte, in half decibels up from this. */
const LOWEST_DB = -120;
export const STEPS_PER_DB = 2;
export const dbToByte = (db: number): number => clamp(Math.round((db - LOWEST_DB) * STEPS_PER_DB), 0, 255);
export const byteToDb = (byte: number): number => LOWEST_DB + byte / STEPS_PER_DB;

export const MAX_LISTED = 50;
export const MAX_WATCHED = 8;

export interface ChannelId {
  /** The id of the monitor node. */
  readonly monitor: string;
  readonly topic: string;
}

export interface ListedChannel extends ChannelId {
  readonly monitorName: string;
}

export interface LoggedEvent {
  readonly type: string;
  readonly text: string;
  /** From a directory. */
  readonly name?: string;
  /** Level, signal-to-noise ratio and the like. */
  readonly detail: string;
  /** Unix milliseconds. */
  readonly time: number;
  /** Where it lies on a waterfall, if one was running. */
  readonly mark?: { readonly trace: string; readonly from: number; readonly to: number };
}

/** A channel that is in view, and how much of it the sidebar already has. */
export interface Watch extends ChannelId {
  readonly trace?: string;
  readonly column?: number;
  readonly revision?: string;
  readonly listen?: boolean;
  readonly sample?: number;
}

export interface TraceUpdate {
  /** Columns and samples are counted from the start of a trace. A new one begins whenever watching resumes. */
  readonly id: string;
  /** The number of the column after the last of `columns`. */
  readonly column: number;
  /** Base64. */
  readonly columns: string;
  /** Absent while no audio is coming. */
  readonly levelDb?: number;
  readonly clipping: boolean;
  readonly sample: number;
  /** Base64 µ-law at the core's rate, up to `sample`, for a listener. */
  readonly sound?: string;
}

export interface Update extends ChannelId {
  /** Absent when too many channels are being watched. */
  readonly trace?: TraceUpdate;
  readonly revision: string;
  /** The newest first. Absent when the sidebar has this revision. */
  readonly events?: readonly LoggedEvent[];
}

export interface Poll {
  readonly filter: string;
  readonly watch: readonly Watch[];
}

export interface Answer {
  readonly monitors: number;
  /** How many channels pass the filter, of which `channels` are the first. */
  readonly total: number;
  readonly channels: readonly ListedChannel[];
  readonly updates: readonly Update[];
}
