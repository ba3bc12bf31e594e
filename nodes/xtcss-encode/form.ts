import { numberField } from '../../lib/settings/fields';
import { XTCSS_SIGNAL_FIELDS } from '../../lib/signalling/xtcss/fields';
import { ADDRESSES, ALL_CALL } from '../../lib/signalling/xtcss/word';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-xtcss-encode',
  label: 'XTCSS encode',
  role: 'encode',
  fields: {
    address: numberField({ label: 'Address', ...ADDRESSES, default: 1, live: true, hint: `From 1 to 99. ${ALL_CALL} calls every radio.` }),
    ...XTCSS_SIGNAL_FIELDS,
    ...AUDIO_INPUT_FIELDS,
  },
  outputs: ['audio'],
  summary: ({ address }) => String(address),
});
