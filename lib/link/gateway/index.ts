import { readSettings } from '../../settings/fields';
import type { BrokerAccess } from '../mqtt/connection';
import { DEFAULT_PREFIX, toChannelName } from '../topics';
import { type EquipmentChoice, equipmentFor } from './equipment';
import { GATEWAY_FIELDS, type GatewaySettings } from './fields';
import { Gateway, type GatewayListener } from './gateway';

export type { Gateway };

interface GatewayOptions extends EquipmentChoice, GatewayListener, Partial<GatewaySettings> {
  /** A URL is enough for a broker that needs no more. */
  readonly broker: BrokerAccess | string;
  readonly channel: string;
}

/** Checks the options and opens nothing: call `start`, and in the end `stop`. */
export function createGateway(options: GatewayOptions): Gateway {
  const { broker, channel } = options;
  const settings = readSettings(GATEWAY_FIELDS, { ...options });
  const access = typeof broker === 'string' ? { url: broker, prefix: DEFAULT_PREFIX } : broker;
  return new Gateway(access, toChannelName(channel), equipmentFor(options, settings), settings, options);
}
