import { SQUELCH_FIELDS } from '../../lib/signalling/sub-audio/fields';
import { XTCSS_DECODE_FIELDS } from '../../lib/signalling/xtcss/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-xtcss-decode',
  label: 'XTCSS decode',
  role: 'decode',
  fields: {
    ...XTCSS_DECODE_FIELDS,
    delayMs: {
      ...SQUELCH_FIELDS.delayMs, default: 400, placeholder: '400',
      hint: 'Ten tone lengths keep the first syllable, and cut out the closing tones.',
    },
    ...AUDIO_INPUT_FIELDS,
  },
  outputs: ['IRQs', 'audio during a voice call'],
  summary: ({ address }) => address?.join(', '),
});
