import { field } from '../../lib/settings/fields';
import { naming, toText } from '../../lib/settings/values';
import { toneSignal } from '../../lib/signalling/tone/encoder';
import { TONE_FIELDS } from '../../lib/signalling/tone/fields';
import { PACE_FIELDS, defineForm } from '../shared/form';

const MAX_LABEL_CHARACTERS = 16;

const fields = {
  sound: field<string>({
    label: 'Sound', default: '1000', placeholder: '1000', live: true, parse: toText,
    hint: 'Sent when the message is only a trigger. Notes are Hz or names, each with :ms if you wish; other text is Morse.',
    options: [
      ['1000', 'one tone'],
      ['697+1209', 'two tones together'],
      ['1750:1000', 'repeater tone burst'],
      ['1000/1500:2000', 'warble'],
      ['1000:150 0:100 1000:150 0:100 1000:150', 'three beeps'],
      ['E5:80 A5:80 C6:120', 'courtesy tune'],
      ['DE N0CALL', 'Morse ident'],
    ],
  }),
  ...TONE_FIELDS,
  ...PACE_FIELDS,
};

export const form = defineForm({
  type: 'radio-tone',
  label: 'tone',
  role: 'encode',
  fields,
  outputs: ['audio'],
  summary: ({ sound }) => (sound.length <= MAX_LABEL_CHARACTERS ? sound : undefined),
  check: (settings) => void naming('Sound (sound)', () => toneSignal(settings.sound, settings)),
});
