import { toChannelList } from '../../lib/link/receive/selection';
import { choiceField, field } from '../../lib/settings/fields';
import { BROKER_FIELD } from '../broker/form';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-out',
  label: 'radio out',
  role: 'link',
  fields: {
    broker: BROKER_FIELD,
    channel: field<readonly string[]>({
      label: 'Channel', default: [], placeholder: 'none: events only', parse: toChannelList,
      hint: 'One name. With several, or a pattern such as north-*, msg.topic chooses among them.',
    }),
    buffering: choiceField({
      label: 'Buffering', default: 'auto', advanced: true,
      choices: { auto: 'by how fast the audio comes', whole: 'collect it all, then key', live: 'transmit as it comes' },
      hint: 'Collected audio can have no holes. Live audio has little delay.',
    }),
    ...AUDIO_INPUT_FIELDS,
  },
  outputs: ['result'],
  summary: ({ channel }) => (channel.length > 2 ? `${channel.length} channels` : channel.join(', ')),
});
