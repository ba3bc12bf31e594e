import { SELCALL_ENCODE_FIELDS, chosenSets } from '../../lib/signalling/selcall/fields';
import { PACE_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-selcall-encode',
  label: 'selcall encode',
  role: 'encode',
  fields: { ...SELCALL_ENCODE_FIELDS, ...PACE_FIELDS },
  outputs: ['audio'],
  summary: ({ toneSet }) => toneSet,
  check: chosenSets,
});
