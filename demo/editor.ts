// Node-RED, in this process, so that nothing can outlive the demo.
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import RED from 'node-red';
import { PACKAGE_ROOT, demoFlow } from './flow';
import { onFreePort } from './listen';
import { printLogEntry } from './terminal';

const HOST = '127.0.0.1';

const CATEGORIES = ['radio', 'subflows', 'common', 'function', 'network', 'sequence', 'parser', 'storage'];

/** Runs in the browser. The editor restores its own choice of sidebar just after the flows load. */
const SHOW_MONITOR = `RED.events.on('flows:loaded', () => setTimeout(() => RED.sidebar.show('radio-monitor'), 300));\n`;

type Handler = (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;

interface Editor {
  readonly port: number;
  readonly url: string;
  close(): Promise<void>;
}

/** A flow that the user has edited is kept. One that still equals its copy follows the examples. */
function writeFlow(flowFile: string, copy: string): void {
  const read = (path: string): string | undefined => (existsSync(path) ? readFileSync(path, 'utf8') : undefined);
  if (existsSync(flowFile) && read(flowFile) !== read(copy)) return;
  for (const path of [flowFile, copy]) writeFileSync(path, JSON.stringify(demoFlow(), null, 4));
}

function prepareSettings(userDir: string): Record<string, unknown> {
  const [flowFile, script] = [join(userDir, 'flows.json'), join(userDir, 'show-monitor.js')];
  mkdirSync(userDir, { recursive: true });
  writeFlow(flowFile, join(userDir, 'unedited.json'));
  writeFileSync(script, SHOW_MONITOR);
  return {
    userDir,
    flowFile,
    flowFilePretty: true,
    nodesDir: PACKAGE_ROOT,
    httpAdminRoot: '/',
    httpNodeRoot: '/',
    uiHost: HOST,
    logging: { terminal: { level: 'warn', handler: () => printLogEntry } },
    telemetry: { enabled: false, updateNotification: false },
    editorTheme: { tours: false, palette: { catalogues: [], categories: CATEGORIES }, page: { scripts: [script] } },
  };
}

export async function startEditor(userDir: string, wantedPort: number): Promise<Editor> {
  const settings = prepareSettings(userDir);
  const server = createServer();
  await onFreePort(wantedPort, (port) => once(server.listen(port, HOST), 'listening'));
  const { port } = server.address() as AddressInfo;
  RED.init(server, { ...settings, uiPort: port } as unknown as Parameters<typeof RED.init>[1]);
  const [admin, flows] = [RED.httpAdmin, RED.httpNode] as unknown as Handler[];
  server.on('request', (request, response) => admin(request, response, () => flows(request, response)));
  await RED.start();
  return {
    port,
    url: `http://${HOST}:${port}/`,
    async close() {
      await RED.stop();
      server.close();
    },
  };
}
