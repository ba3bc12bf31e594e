import { type Share, toChannelList, toShare } from '../../lib/link/receive/selection';
import { toTopicFilter } from '../../lib/link/topics';
import { field, flagField } from '../../lib/settings/fields';
import { BROKER_FIELD } from '../broker/form';
import { AUDIO_INPUT_FIELDS, defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-in',
  label: 'radio in',
  role: 'link',
  source: true,
  fields: {
    broker: BROKER_FIELD,
    channel: field<readonly string[]>({
      label: 'Channel', default: ['*'], placeholder: 'all', parse: toChannelList,
      hint: 'One name, or several with commas. A * stands for any text: north-*.',
    }),
    share: field<Share | undefined>({
      label: 'Share', default: undefined, placeholder: '1 of 1', parse: toShare, advanced: true,
      hint: 'Instances set to "1 of 3", "2 of 3" and "3 of 3" divide the channels among them.',
    }),
    announcedOnly: flagField({
      label: 'Announced only', default: false, advanced: true,
      hint: "Take only channels that publish a status, as gateways do. The broker then need not send other shares' audio.",
    }),
    topic: field<string | undefined>({
      label: 'Other topic', default: undefined, parse: toTopicFilter, advanced: true,
      hint: "An MQTT topic filter to read instead, such as trunk-recorder's TOPIC/audio.",
    }),
    ...AUDIO_INPUT_FIELDS,
  },
  outputs: ['audio', 'link state'],
  summary: ({ channel, topic }) => topic ?? (channel.length > 2 ? `${channel.length} channels` : channel.join(', ').replace(/^\*$/, '')),
  check({ topic, announcedOnly }) {
    if (topic && announcedOnly) throw new Error('channels on another topic are never announced');
  },
});
