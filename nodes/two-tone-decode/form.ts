import { TWO_TONE_DECODE_FIELDS } from '../../lib/signalling/two-tone/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-two-tone-decode',
  label: 'two-tone decode',
  role: 'decode',
  fields: { ...TWO_TONE_DECODE_FIELDS, ...AUDIO_INPUT_FIELDS },
  outputs: ['pages', 'audio'],
  summary: ({ timing }) => (timing === 'any' ? undefined : timing),
});
