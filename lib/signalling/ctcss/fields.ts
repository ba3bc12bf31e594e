import { type Settings, choiceField, field, numberField } from '../../settings/fields';
import { FLOOR_FIELD } from '../common-fields';
import { MIXER_FIELDS, holdField } from '../sub-audio/fields';
import { TONE_OPTIONS, parseTone, parseTones } from './tones';

export const CTCSS_DECODE_FIELDS = {
  tone: field<readonly number[] | undefined>({
    label: 'Tone', default: undefined, parse: parseTones, options: TONE_OPTIONS, placeholder: 'any', live: true,
    hint: 'One tone or several, in Hz or as PL codes: 88.5, 100, 3Z. Leave it empty to hear any standard tone.',
  }),
  holdMs: holdField(100),
  tolerancePercent: numberField({
    label: 'Tolerance ±', unit: '%', min: 0.2, max: 5, default: undefined, placeholder: 'automatic', advanced: true,
    hint: 'How far off a tone may be. Automatic is 1.2%, and never past halfway to the next standard tone.',
  }),
  floorDb: FLOOR_FIELD,
};

export const CTCSS_ENCODE_FIELDS = {
  tone: field<number>({
    label: 'Tone', default: 88.5, parse: parseTone, options: TONE_OPTIONS, placeholder: '88.5', live: true,
    hint: 'From 60 to 260 Hz, or a PL code such as YB.',
  }),
  reverseBurst: choiceField({
    label: 'Reverse burst', default: '180',
    choices: { '120': '120° for 180 ms', '180': '180° for 150 ms', '240': '240° for 180 ms', none: 'none' },
    hint: 'A shift of phase at the end, which closes receivers before the carrier drops. Motorola radios use 120° or 240°.',
  }),
  ...MIXER_FIELDS,
};

export type CtcssEncodeSettings = Settings<typeof CTCSS_ENCODE_FIELDS>;
