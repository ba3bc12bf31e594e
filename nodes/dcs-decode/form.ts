import { DCS_DECODE_FIELDS } from '../../lib/signalling/dcs/fields';
import { SQUELCH_FIELDS } from '../../lib/signalling/sub-audio/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-dcs-decode',
  label: 'DCS decode',
  role: 'decode',
  fields: { ...DCS_DECODE_FIELDS, ...SQUELCH_FIELDS, ...AUDIO_INPUT_FIELDS },
  outputs: ['IRQs', 'audio while open'],
  summary: ({ code }) => code?.label,
});
