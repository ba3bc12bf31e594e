import { DCS_ENCODE_FIELDS } from '../../lib/signalling/dcs/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-dcs-encode',
  label: 'DCS encode',
  role: 'encode',
  fields: { ...DCS_ENCODE_FIELDS, ...AUDIO_INPUT_FIELDS },
  outputs: ['audio'],
  summary: ({ code }) => code.label,
});
