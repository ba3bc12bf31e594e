import { type Field, type Settings, choiceField, field, flagField, numberField } from '../../settings/fields';
import { isBlank, toText } from '../../settings/values';
import { FLOOR_FIELD, levelField } from '../common-fields';
import { DIGITS } from './code';
import { COMMON_SETS, TONE_SETS, type ToneSet, customToneSet, readCustomTones, toneSetNamed } from './tone-sets';

const COMMON = 'auto';
const CUSTOM = 'custom';

function toneSetField(initial: string, extras: readonly (readonly [string, string])[]): Field<string> {
  const options = [...extras, ...TONE_SETS.map(({ name, toneMs }) => [name, `${name} (${toneMs} ms)`] as const), [CUSTOM, 'custom…'] as const];
  return field({
    label: 'Tone set', control: 'select', default: initial, live: true, options,
    parse: (value) => options.find(([key]) => key === toText(value).toLowerCase())?.[0] ?? toneSetNamed(value).name,
  });
}

const SET_FIELDS = {
  customTones: field<readonly number[] | undefined>({
    label: 'Tones', default: undefined, live: true, showWhen: ['toneSet', [CUSTOM]], parse: readCustomTones, placeholder: '2400 1060 1160 …',
    hint: 'Hz for tones 0 to 9, then A to F. E is the repeat tone. Write - for a tone that is not used.',
  }),
  toneMs: numberField({ label: 'Tone length', unit: 'ms', min: 20, max: 250, default: undefined, placeholder: "the set's", live: true }),
};

export const SELCALL_DECODE_FIELDS = {
  toneSet: toneSetField(COMMON, [[COMMON, 'any of ZVEI1, ZVEI2, CCIR, EEA and EIA']]),
  ...SET_FIELDS,
  minDigits: numberField({
    label: 'Fewest digits', ...DIGITS, default: 5, live: true, hint: 'Calls of three or four digits need a stronger signal.',
  }),
  maxDigits: numberField({ label: 'Most digits', ...DIGITS, default: DIGITS.max, live: true, advanced: true, hint: 'A longer call is ignored, never trimmed.' }),
  tolerancePercent: numberField({
    label: 'Bandwidth ±', unit: '%', min: 0.5, max: 4, default: undefined, placeholder: "the set's", live: true, advanced: true,
    hint: 'How far off frequency a call still decodes: 2.5% for ZVEI and 1.3% for CCIR unless set.',
  }),
  floorDb: FLOOR_FIELD,
};

export const SELCALL_ENCODE_FIELDS = {
  toneSet: toneSetField('ZVEI1', []),
  ...SET_FIELDS,
  levelDb: levelField(-6),
  firstToneMs: numberField({
    label: 'First tone', unit: 'ms', min: 20, max: 2000, default: undefined, placeholder: 'as the rest', live: true, advanced: true,
    hint: 'A long first tone wakes a radio that is scanning or saving its battery.',
  }),
  separator: choiceField({
    label: 'Separator', choices: { B: 'B', C: 'C', D: 'D', E: 'E', F: 'F' }, default: 'E', live: true, advanced: true,
    hint: 'The tone that joins two addresses, written 18533-76845.',
  }),
  preamble: field<string | undefined>({
    label: 'Preamble', default: undefined, placeholder: 'none', live: true, advanced: true,
    hint: 'Motorola 5/6-tone: the digit whose tone is sent for 690 ms before the address.',
    parse(value) {
      if (!/^\d$/.test(toText(value))) throw new Error('a preamble is one digit');
      return toText(value);
    },
  }),
  xTone: flagField({ label: 'X tone', default: false, live: true, advanced: true, hint: "Motorola 5/6-tone: a sixth tone, for the pager's second address." }),
};

export type SelcallDecodeSettings = Settings<typeof SELCALL_DECODE_FIELDS>;
export type SelcallEncodeSettings = Settings<typeof SELCALL_ENCODE_FIELDS>;

/** The sets that these settings choose, with any changes to their timing and bandwidth. */
export function chosenSets({ toneSet, customTones, toneMs, tolerancePercent }: Settings<typeof SET_FIELDS> & {
  toneSet: string; tolerancePercent?: number;
}): ToneSet[] {
  if (toneSet === CUSTOM && isBlank(customTones)) throw new Error('a custom tone set needs its tones (customTones)');
  const named = (): readonly ToneSet[] => (toneSet === COMMON ? COMMON_SETS : [toneSetNamed(toneSet)]);
  return (toneSet === CUSTOM && customTones ? [customToneSet(customTones)] : named())
    .map((set) => ({ ...set, toneMs: toneMs ?? set.toneMs, tolerancePercent: tolerancePercent ?? set.tolerancePercent }));
}

export function checkDecodeSettings(settings: SelcallDecodeSettings): void {
  chosenSets(settings);
  if (settings.minDigits > settings.maxDigits) throw new Error('the fewest digits (minDigits) cannot be more than the most (maxDigits)');
}
