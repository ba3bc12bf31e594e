// The demo's flow is three of the examples, sharing one broker.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const PACKAGE_ROOT = join(__dirname, '../..');

/** The flow reads the broker's address from here, so a saved flow finds it on whatever port was free. */
export const BROKER_VARIABLE = 'DEMO_BROKER_URL';

/** As the examples name them. */
export const DISPATCH_CHANNEL = 'demo-dispatch';
export const REPEATER_CHANNEL = 'demo-repeater';

const EXAMPLES = ['Fire station alerting', 'Repeater with DTMF control', 'Tone finder'];

type FlowNode = Readonly<Record<string, unknown>>;

export function demoFlow(): FlowNode[] {
  const broker = { id: 'demo-broker', type: 'radio-broker', name: 'Demo broker', url: `\${${BROKER_VARIABLE}}` };
  const nodes = EXAMPLES.flatMap((name): FlowNode[] => JSON.parse(readFileSync(join(PACKAGE_ROOT, 'examples', `${name}.json`), 'utf8')));
  return [...nodes.filter(({ type }) => type !== broker.type).map((node) => (node.broker ? { ...node, broker: broker.id } : node)), broker];
}
