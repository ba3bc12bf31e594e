import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort, need, portOpens, scratchFolder, startProgram } from './programs';

/** Mosquitto on loopback until the test ends. `lines` follow its listener in the configuration. */
export async function startMosquitto(context, { port = 0, lines = ['allow_anonymous true'] } = {}) {
  const [mosquitto] = need(context, 'mosquitto');
  port ||= await freePort();
  const file = join(scratchFolder(), 'mosquitto.conf');
  writeFileSync(file, [`user ${userInfo().username}`, 'set_tcp_nodelay true', `listener ${port} 127.0.0.1`, ...lines, ''].join('\n'));
  const program = startProgram(mosquitto, ['-c', file]);
  await portOpens(port);
  return { ...program, port, url: `mqtt://127.0.0.1:${port}` };
}
