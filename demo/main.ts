// `npm start`: Node-RED with this palette, a broker and simulated radios, all on 127.0.0.1.
import { join, resolve } from 'node:path';
import { startEmbeddedBroker } from '../lib/link/mqtt/embedded-broker';
import { messageOf } from '../lib/settings/values';
import { startEditor } from './editor';
import { BROKER_VARIABLE, DISPATCH_CHANNEL, PACKAGE_ROOT, REPEATER_CHANNEL } from './flow';
import { onFreePort, portFrom } from './listen';
import { simulatedRadio } from './radio';
import { printCalls, say } from './terminal';
import { type Traffic, checkRecording, dispatchTraffic, recordedTraffic, repeaterTraffic } from './traffic';

const USAGE = `Usage: npm start [-- FILE]

Runs Node-RED with simulated radios, or with FILE, a recording, in their place.

  PORT       the editor's port (1880); a busy one is passed over
  MQTT_PORT  the broker's port (1883), likewise
  DEMO_DIR   where the flow and your edits are kept (.demo)`;

const MAX_STOPPING_MS = 5000;
const PARENT_CHECK_MS = 250;

/** What has been started, to be closed in reverse. */
const closers: (() => Promise<void>)[] = [];
let stopping = false;

async function stop(code: number): Promise<void> {
  // Ctrl-C comes twice under npm: from the terminal, and passed on.
  if (stopping) return;
  stopping = true;
  setTimeout(() => process.exit(code), MAX_STOPPING_MS);
  for (const close of closers.reverse()) await close().catch((error: unknown) => console.error(messageOf(error)));
  process.exit(code);
}

function stopWhenAsked(): void {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => void stop(0));
  process.stdout.on('error', () => void stop(0));
  // npm passes a signal only to the shell that it runs scripts in, which may die without passing it on.
  const parent = process.ppid;
  if (process.env.npm_lifecycle_event === 'start') setInterval(() => process.ppid === parent || void stop(0), PARENT_CHECK_MS).unref();
}

/** npm runs scripts in the package's folder, and says here where the user was. */
const typedPath = (path: string): string => resolve(process.env.INIT_CWD ?? '', path);

async function trafficFor(file: string | undefined): Promise<Record<string, Traffic>> {
  if (file === undefined) return { [DISPATCH_CHANNEL]: dispatchTraffic(), [REPEATER_CHANNEL]: repeaterTraffic() };
  const path = typedPath(file);
  await checkRecording(path).catch((cause: unknown) => {
    throw new Error(`cannot play ${path}: ${messageOf(cause)}`, { cause });
  });
  return { [DISPATCH_CHANNEL]: recordedTraffic(path, say) };
}

async function main(args: readonly string[]): Promise<void> {
  if (args.includes('--help') || args.includes('-h')) return say(USAGE);
  if (args.length > 1 || args[0]?.startsWith('--')) throw new Error(`expected one recording, or nothing\n\n${USAGE}`);
  stopWhenAsked();
  const [editorPort, brokerPort] = [portFrom('PORT', 1880), portFrom('MQTT_PORT', 1883)];
  const userDir = process.env.DEMO_DIR ? typedPath(process.env.DEMO_DIR) : join(PACKAGE_ROOT, '.demo');
  const channels = await trafficFor(args[0]);

  const broker = await onFreePort(brokerPort, (port) => startEmbeddedBroker({ port }));
  closers.push(broker.close);
  process.env[BROKER_VARIABLE] = broker.url;
  const editor = await startEditor(userDir, editorPort);
  closers.push(editor.close);
  printCalls();

  const busy = (wanted: number, got: number): string => (wanted && wanted !== got ? `  (port ${wanted} was busy)` : '');
  say(`\nEditor: ${editor.url}${busy(editorPort, editor.port)}\nBroker: ${broker.url}${busy(brokerPort, broker.port)}`);
  say(`Your edits are kept in ${userDir}; delete that folder to start afresh. Ctrl-C stops.\n`);

  for (const [channel, traffic] of Object.entries(channels)) {
    const radio = simulatedRadio(broker.url, channel, traffic, (fault) => say(`${channel} has stopped: ${fault}`));
    closers.push(() => radio.stop());
    await radio.start();
  }
}

main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(`Demo: ${messageOf(error)}`);
  return stop(1);
});
