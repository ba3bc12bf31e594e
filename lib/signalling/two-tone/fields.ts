import { type Field, type Settings, choiceField, numberField } from '../../settings/fields';
import { FLOOR_FIELD, levelField } from '../common-fields';
import type { PlanName } from './cap-codes';
import { EXTENDED_PLANS, TIMINGS, type TimingName } from './table';

const TIMING_CHOICES = Object.fromEntries(
  Object.entries(TIMINGS).map(([name, { label, aMs, bMs }]) => [name, `${label} (${aMs / 1000} s, ${bMs / 1000} s)`]),
) as Record<TimingName, string>;

const PLAN_CHOICES = {
  general: 'Quick Call II general',
  ge: 'GE Type 99',
  ...Object.fromEntries(Object.keys(EXTENDED_PLANS).map((letter) => [letter, `Quick Call II plan ${letter}`])),
} as Record<PlanName, string>;

function planField(hint: string): Field<PlanName> {
  return choiceField({ label: 'Code plan', choices: PLAN_CHOICES, default: 'general', live: true, hint });
}

function lengthField(label: string, min: number, max: number): Field<number | undefined> {
  return numberField({ label, unit: 'ms', min, max, default: undefined, placeholder: 'as the timing says', advanced: true, live: true });
}

const TONE_LENGTH_FIELDS = { aMs: lengthField('Tone A', 100, 10_000), bMs: lengthField('Tone B', 100, 10_000) };

export const TWO_TONE_DECODE_FIELDS = {
  timing: choiceField<TimingName | 'any'>({
    label: 'Timing', choices: { any: 'any but Reach fast', ...TIMING_CHOICES }, default: 'any', live: true,
    hint: 'Naming the timing refuses all others, and reports short pages sooner and in more noise.',
  }),
  plan: planField('A page whose tones are in this plan is reported with its cap code. Others are still reported.'),
  ...TONE_LENGTH_FIELDS,
  longToneMs: numberField({
    label: 'Long tone', unit: 'ms', min: 1000, max: 10_000, default: 2500, advanced: true, live: true,
    hint: 'The shortest single tone that is a page.',
  }),
  floorDb: FLOOR_FIELD,
};

export const TWO_TONE_ENCODE_FIELDS = {
  timing: choiceField({ label: 'Timing', choices: TIMING_CHOICES, default: 'qc2', live: true }),
  plan: planField('For cap codes that do not name their own plan.'),
  levelDb: levelField(-6),
  ...TONE_LENGTH_FIELDS,
  gapMs: lengthField('Gap', 0, 1000),
  longToneMs: lengthField('Long tone', 100, 15_000),
  pauseMs: numberField({
    label: 'Pause', unit: 'ms', min: 0, max: 5000, default: 1000, advanced: true, live: true,
    hint: 'The silence between stacked pages, which keeps a pager from pairing one B with the next A.',
  }),
};

export type TwoToneDecodeSettings = Settings<typeof TWO_TONE_DECODE_FIELDS>;
export type TwoToneEncodeSettings = Settings<typeof TWO_TONE_ENCODE_FIELDS>;
