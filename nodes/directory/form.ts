import { tableRows } from '../../lib/dispatch/book/book';
import type { Row } from '../../lib/dispatch/book/rows';
import { TOLERANCE_FIELD } from '../../lib/dispatch/directory/fields';
import { field, numberField } from '../../lib/settings/fields';
import { toText } from '../../lib/settings/values';
import { defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-directory',
  label: 'directory',
  role: 'logic',
  fields: {
    entries: field<readonly Row[]>({ label: 'Entries', control: 'custom', default: [], parse: tableRows }),
    file: field({
      label: 'File', default: '', placeholder: 'none', parse: toText,
      hint: 'More entries: a CSV file or a TwoToneDetect tones.cfg. It is read again when it changes.',
    }),
    windowSeconds: numberField({
      label: 'One alert in', unit: 's', min: 0, max: 86_400, default: 30,
      hint: 'For a call that is repeated, or heard on two channels. Longer may hide a second incident.',
    }),
    tolerancePercent: TOLERANCE_FIELD,
  },
  outputs: ['alerts', 'unlisted', 'to encoders'],
  summary: ({ file }) => file.split(/[\\/]/).at(-1),
});
