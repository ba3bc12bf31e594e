import { SELCALL_DECODE_FIELDS, checkDecodeSettings } from '../../lib/signalling/selcall/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-selcall-decode',
  label: 'selcall decode',
  role: 'decode',
  fields: { ...SELCALL_DECODE_FIELDS, ...AUDIO_INPUT_FIELDS },
  outputs: ['calls', 'audio'],
  summary: ({ toneSet }) => (toneSet === SELCALL_DECODE_FIELDS.toneSet.default ? undefined : toneSet),
  check: checkDecodeSettings,
});
