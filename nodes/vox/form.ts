import { numberField } from '../../lib/settings/fields';
import { SQUELCH_FIELDS } from '../../lib/signalling/sub-audio/fields';
import { VOX_FIELDS, thresholdsOf } from '../../lib/signalling/vox/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-vox',
  label: 'VOX',
  role: 'decode',
  fields: {
    ...VOX_FIELDS,
    delayMs: {
      ...SQUELCH_FIELDS.delayMs, default: 60, placeholder: '60', advanced: true,
      hint: 'Keep it above the attack time, and the first syllable is not lost.',
    },
    staleSeconds: numberField({
      label: 'No reading after', unit: 's', min: 0.1, max: 86400, default: 60, advanced: true,
      hint: 'A number holds until the next one, but no longer than this: a dead sensor cannot leave the VOX on.',
    }),
    ...AUDIO_INPUT_FIELDS,
  },
  outputs: ['IRQs', 'audio while on'],
  summary: (settings) => `${thresholdsOf(settings).high} ${settings.unit === 'db' ? 'dB' : 'counts'}`,
  check: (settings) => void thresholdsOf(settings),
});
