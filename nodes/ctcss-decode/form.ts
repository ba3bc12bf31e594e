import { CTCSS_DECODE_FIELDS } from '../../lib/signalling/ctcss/fields';
import { SQUELCH_FIELDS } from '../../lib/signalling/sub-audio/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-ctcss-decode',
  label: 'CTCSS decode',
  role: 'decode',
  fields: { ...CTCSS_DECODE_FIELDS, ...SQUELCH_FIELDS, ...AUDIO_INPUT_FIELDS },
  outputs: ['IRQs', 'audio while open'],
  summary: ({ tone }) => tone?.map((hz) => hz.toFixed(1)).join(', '),
});
