import { type Settings, field, numberField } from '../../settings/fields';
import { FLOOR_FIELD } from '../common-fields';
import { MIXER_FIELDS, holdField } from '../sub-audio/fields';
import { CODE_OPTIONS, type DcsCode, parseDcsCode } from './codes';

export const DCS_DECODE_FIELDS = {
  code: field<DcsCode | undefined>({
    label: 'Code', default: undefined, parse: parseDcsCode, options: CODE_OPTIONS, placeholder: 'any', live: true,
    hint: 'Such as 023, D023N or 023I. Leave it empty to hear any code.',
  }),
  holdMs: holdField(200),
  maxBitErrors: numberField({
    label: 'Bit errors', min: 0, max: 3, integer: true, default: 3, advanced: true,
    hint: 'How many bits of the chosen code\'s word may be wrong.',
  }),
  floorDb: FLOOR_FIELD,
};

export const DCS_ENCODE_FIELDS = {
  code: field<DcsCode>({
    label: 'Code', default: parseDcsCode('023'), parse: parseDcsCode, options: CODE_OPTIONS, placeholder: 'D023N', live: true,
    hint: 'Such as 023, D023N or 023I.',
  }),
  turnOffMs: numberField({
    label: 'Turn-off tone', unit: 'ms', min: 0, max: 1000, default: 180,
    hint: 'A 134.4 Hz tone at the end, which closes receivers before the carrier drops. 0 leaves it out.',
  }),
  ...MIXER_FIELDS,
};

export type DcsEncodeSettings = Settings<typeof DCS_ENCODE_FIELDS>;
