import { RECORDER_FIELDS } from '../../lib/dispatch/recorder/fields';
import { field } from '../../lib/settings/fields';
import { toText } from '../../lib/settings/values';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-record',
  label: 'record',
  role: 'audio',
  fields: {
    ...RECORDER_FIELDS,
    folder: field({ label: 'Save in', default: '', placeholder: 'no files', parse: toText, hint: 'A folder for the WAV files. Nothing deletes them.' }),
    ...AUDIO_INPUT_FIELDS,
  },
  outputs: ['recordings', 'calls with no voice'],
});
