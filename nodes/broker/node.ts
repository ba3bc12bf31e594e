import type { Node, NodeAPI } from 'node-red';
import type { BrokerAccess } from '../../lib/link/mqtt/connection';
import { variableIn } from '../../lib/settings/fields';
import { defineNode } from '../shared/define-node';
import { accesses } from './access';
import { form } from './form';

/** Node-RED's own tls-config node. */
interface TlsConfig extends Node {
  readonly valid: boolean;
  addTLSOptions(options: object): BrokerAccess['tls'];
}

function tlsOptions(RED: NodeAPI, id: string): BrokerAccess['tls'] {
  const config = RED.nodes.getNode(id) as TlsConfig | null;
  // One that is not valid would leave out its certificates and connect without them.
  if (!config?.valid) throw new Error('the TLS configuration is missing, or its files cannot be read');
  return config.addTLSOptions({});
}

// Each node that uses the broker has a connection of its own, so that a backlog of audio cannot delay a page or its result.
export default defineNode(form, ({ RED, node, settings: { url, prefix, tls } }) => {
  const { username, password } = (node.credentials ?? {}) as Pick<BrokerAccess, 'username' | 'password'>;
  const unset = variableIn(username) ?? variableIn(password);
  if (unset) throw new Error(`the environment variable ${unset} is not set`);
  if (tls && !/^(mqtts|wss):/.test(url)) throw new Error('with a TLS configuration, the URL must begin with mqtts:// or wss://');
  accesses.set(node, { url, prefix, username, password, tls: tls ? tlsOptions(RED, tls) : undefined });
  return {};
});
