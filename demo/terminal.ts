// Prints what the flow's nodes report, however the flow has been edited.
import RED from 'node-red';
import { isRecord } from '../lib/settings/values';
import { type SignalEvent, describeEvent } from '../lib/signalling/events';

/** Two tabs that decode one channel report each call this close together. */
const SAME_CALL_MS = 1000;

/** Advice for a permanent installation, and a complaint for each frame that was on a wire when the flow stopped. */
const CLUTTER = /^Projects disabled|^Encrypted credentials not found|using a system-generated key|the node is stopping$/;

export function say(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printLogEntry({ msg, name, type }: { msg?: unknown; name?: string; type?: string }): void {
  const text = String(msg);
  if (!CLUTTER.test(text)) console.error(`${name || type || 'Node-RED'}: ${text}`);
}

function lineFor(nodeType: string, port: number, event: Record<string, unknown>): string | undefined {
  if (nodeType === 'radio-repeater') return `repeater ${event.state}`;
  if (nodeType === 'radio-directory') return port === 0 ? `ALERT ${event.name}` : undefined;
  return /^radio-.*-decode$/.test(nodeType) ? `${event.type} ${describeEvent(event as unknown as SignalEvent)}` : undefined;
}

export function printCalls(): void {
  const recent = new Map<string, { readonly source: string; readonly time: number }>();
  const print = (source: string, text: string): void => {
    const time = Date.now();
    for (const [key, earlier] of recent) if (time - earlier.time > SAME_CALL_MS) recent.delete(key);
    if ((recent.get(text)?.source ?? source) !== source) return;
    recent.set(text, { source, time });
    say(`${new Date(time).toTimeString().slice(0, 8)}  ${text.replace(/\p{Cc}/gu, ' ')}`);
  };

  RED.hooks.add('onSend', (sends) => {
    // A message comes once for each wire that it goes down.
    const { msg, source } = sends[0] ?? {};
    if (!source || !isRecord(msg)) return;
    const { irq, payload, recording, topic = '' } = msg;
    const line = source.node.type === 'radio-record' && source.port === 0 && isRecord(recording)
      ? `recorded ${recording.seconds} s for ${recording.name}`
      : irq && isRecord(payload) && lineFor(source.node.type, source.port, payload);
    if (line) print(source.id, `${String(topic).padEnd(14)} ${line}`);
  });
}
