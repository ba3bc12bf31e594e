import { VOICE_FIELDS } from '../../lib/voice/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-voice',
  label: 'voice',
  role: 'audio',
  fields: { ...VOICE_FIELDS, ...AUDIO_INPUT_FIELDS },
  outputs: ['audio'],
  summary: ({ direction }) => direction,
});
