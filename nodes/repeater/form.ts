import { REPEATER_FIELDS, checkRepeaterSettings } from '../../lib/dispatch/repeater/fields';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-repeater',
  label: 'repeater',
  role: 'logic',
  fields: { ...REPEATER_FIELDS, ...AUDIO_INPUT_FIELDS },
  outputs: ['audio to transmit', 'IRQs'],
  summary: ({ ident }) => ident,
  check: checkRepeaterSettings,
});
