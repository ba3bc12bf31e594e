import { flagField } from '../../lib/settings/fields';
import { DTMF_DECODE_FIELDS } from '../../lib/signalling/dtmf/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-dtmf-decode',
  label: 'DTMF decode',
  role: 'decode',
  fields: {
    mute: flagField({ label: 'Mute keys', default: false, hint: 'Silences keys in the audio output, which then comes 0.2 s late.' }),
    ...DTMF_DECODE_FIELDS,
    ...AUDIO_INPUT_FIELDS,
  },
  outputs: ['keys', 'audio'],
});
