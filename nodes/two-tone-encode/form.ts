import { TWO_TONE_ENCODE_FIELDS } from '../../lib/signalling/two-tone/fields';
import { PACE_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-two-tone-encode',
  label: 'two-tone encode',
  role: 'encode',
  fields: { ...TWO_TONE_ENCODE_FIELDS, ...PACE_FIELDS },
  outputs: ['audio'],
  summary: ({ timing }) => timing,
});
