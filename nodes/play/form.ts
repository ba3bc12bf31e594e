import { choiceField, field } from '../../lib/settings/fields';
import { toText } from '../../lib/settings/values';
import { PACE_FIELDS, defineForm } from '../shared/form';

const WITH_FRAMES = ['output', ['frames']] as const;

export const form = defineForm({
  type: 'radio-play',
  label: 'play',
  role: 'audio',
  outputs: ['audio'],
  fields: {
    file: field<string | undefined>({
      label: 'File', default: undefined, placeholder: 'from msg.payload', parse: toText, hint: 'With a file named here, any message plays it.',
    }),
    pace: { ...PACE_FIELDS.pace, advanced: false, live: true, showWhen: WITH_FRAMES },
    track: choiceField({
      label: 'Stereo files', choices: { auto: 'mix both sides', left: 'left only', right: 'right only' }, default: 'auto',
      live: true, showWhen: WITH_FRAMES,
    }),
    output: choiceField({
      label: 'Output', choices: { frames: 'frames', 'audio-buffer': 'the whole clip, as an AudioBuffer' }, default: 'frames', advanced: true,
    }),
  },
  summary: ({ file }) => file?.split(/[\\/]/).at(-1),
});
