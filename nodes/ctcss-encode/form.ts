import { CTCSS_ENCODE_FIELDS } from '../../lib/signalling/ctcss/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-ctcss-encode',
  label: 'CTCSS encode',
  role: 'encode',
  fields: { ...CTCSS_ENCODE_FIELDS, ...AUDIO_INPUT_FIELDS },
  outputs: ['audio'],
  summary: ({ tone }) => tone.toFixed(1),
});
