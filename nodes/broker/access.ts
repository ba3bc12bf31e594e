import type { Node, NodeAPI } from 'node-red';
import type { BrokerAccess } from '../../lib/link/mqtt/connection';

/** How to reach the broker of each config node whose settings are good. */
export const accesses = new WeakMap<Node, BrokerAccess>();

export function accessTo(RED: NodeAPI, id: string): BrokerAccess {
  const broker = id && RED.nodes.getNode(id);
  if (!broker) throw new Error('no broker is chosen');
  const access = accesses.get(broker);
  if (!access) throw new Error("the broker's settings are wrong");
  return access;
}
