import { type Settings, choiceField, flagField, numberField } from '../../settings/fields';
import { MAX_COUNTS } from './level-monitor';

/** Wide enough for RSSI in dBm or dBµV as well as for audio. */
export const DB_RANGE = { unit: 'dB', min: -200, max: 200 } as const;
export const COUNTS_RANGE = { unit: 'counts', min: 0, max: MAX_COUNTS } as const;

/** Enough that a level which hovers at the high threshold does not chatter. */
const HYSTERESIS_DB = 6;
const HYSTERESIS_SHARE = 0.75;

export const VOX_FIELDS = {
  unit: choiceField({
    label: 'Unit', choices: { db: 'dB', counts: 'counts, 0 to 255' }, default: 'db',
    hint: 'Of the thresholds, and of numbers that arrive as readings. A full-scale sine is 0 dB, or 255 counts.',
  }),
  highDb: numberField({ label: 'On above', ...DB_RANGE, default: -40, live: true, showWhen: ['unit', ['db']] }),
  lowDb: numberField({
    label: 'Off below', ...DB_RANGE, default: undefined, placeholder: `${HYSTERESIS_DB} dB lower`, live: true, showWhen: ['unit', ['db']],
  }),
  highCounts: numberField({
    label: 'On above', ...COUNTS_RANGE, max: MAX_COUNTS - 1, integer: true, default: 16, live: true, showWhen: ['unit', ['counts']],
  }),
  lowCounts: numberField({
    label: 'Off below', ...COUNTS_RANGE, min: 1, integer: true, default: undefined, placeholder: 'a quarter lower', live: true,
    showWhen: ['unit', ['counts']],
  }),
  attackMs: numberField({
    label: 'Attack', unit: 'ms', min: 0, max: 60000, default: 30, live: true,
    hint: 'How long the level must stay high. Longer ignores clicks, and opens later.',
  }),
  hangMs: numberField({
    label: 'Hang', unit: 'ms', min: 0, max: 600000, default: 700, live: true,
    hint: 'How long the level must stay low. Longer rides through pauses, and closes later.',
  }),
  voiceOnly: flagField({
    label: 'Ignore sub-audio', default: false, advanced: true, hint: 'Measures from 300 Hz up, so that hum, CTCSS and DCS do not count.',
  }),
};

export type VoxSettings = Settings<typeof VOX_FIELDS>;

/** The thresholds in the chosen unit. Throws if they are the wrong way round. */
export function thresholdsOf({ unit, highDb, lowDb, highCounts, lowCounts }: VoxSettings): { high: number; low: number } {
  // No reading is below 0 counts, so a low threshold of 0 would never close.
  const [high, low] = unit === 'db'
    ? [highDb, lowDb ?? highDb - HYSTERESIS_DB]
    : [highCounts, lowCounts ?? Math.max(1, Math.round(highCounts * HYSTERESIS_SHARE))];
  if (low > (unit === 'db' ? high : high + 1)) throw new Error(`the off threshold, ${low}, is above the on threshold, ${high}`);
  return { high, low };
}
