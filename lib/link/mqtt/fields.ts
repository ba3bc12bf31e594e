// The settings of a broker, for the config node and the gateway alike.
import { field } from '../../settings/fields';
import { toText } from '../../settings/values';
import { DEFAULT_PREFIX, toPrefix } from '../topics';

const PROTOCOLS = ['mqtt:', 'mqtts:', 'ws:', 'wss:'];

/** Its errors never quote the URL, which may hold a password. */
function toBrokerUrl(value: unknown): string {
  const given = toText(value);
  const text = given.includes('://') ? given : `mqtt://${given}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || /%(?![\da-f]{2})/i.test(text)) throw new Error('this is not a URL such as mqtt://127.0.0.1:1883');
  if (!PROTOCOLS.includes(url.protocol)) throw new Error('the URL must begin with mqtt://, mqtts://, ws:// or wss://');
  return url.href;
}

/** A URL that is safe to show. */
export function withoutSecrets(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname === '/' ? '' : pathname}`;
}

const LOCAL_BROKER = 'mqtt://127.0.0.1:1883';

export const BROKER_URL_FIELD = field({
  label: 'Broker URL', default: LOCAL_BROKER, placeholder: LOCAL_BROKER, parse: toBrokerUrl,
  hint: 'Begins with mqtt://, mqtts://, ws:// or wss://.',
});

export const PREFIX_FIELD = field({
  label: 'Topic prefix', default: DEFAULT_PREFIX, placeholder: DEFAULT_PREFIX, parse: toPrefix, advanced: true,
  hint: 'Topics are PREFIX/CHANNEL/...; flows and gateways must agree.',
});
