import { BROKER_URL_FIELD, PREFIX_FIELD, withoutSecrets } from '../../lib/link/mqtt/fields';
import { field } from '../../lib/settings/fields';
import { toText } from '../../lib/settings/values';
import { defineForm } from '../shared/form';

export const form = defineForm({
  type: 'radio-broker',
  label: 'radio broker',
  role: 'config',
  fields: {
    url: BROKER_URL_FIELD,
    prefix: PREFIX_FIELD,
    tls: field({
      label: 'TLS', control: 'config', configType: 'tls-config', default: '', parse: toText, advanced: true,
      hint: 'Only for a private certificate authority or a client certificate.',
    }),
  },
  credentials: { username: { label: 'User name', type: 'text' }, password: { label: 'Password', type: 'password' } },
  outputs: [],
  summary: ({ url }) => withoutSecrets(url),
});

/** For the nodes that use a broker. */
export const BROKER_FIELD = field({ label: 'Broker', control: 'config', configType: form.type, default: '', parse: toText });
