import { DTMF_ENCODE_FIELDS } from '../../lib/signalling/dtmf/fields';
import { PACE_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-dtmf-encode',
  label: 'DTMF encode',
  role: 'encode',
  fields: { ...DTMF_ENCODE_FIELDS, ...PACE_FIELDS },
  outputs: ['audio'],
});
