import { isBlank, naming, toNumberIn } from '../lib/settings/values';

const PORTS = { min: 0, max: 65535, integer: true };
const NEIGHBOURS = 10;
const ANY_PORT = 0;

export function portFrom(variable: string, usual: number): number {
  const value = process.env[variable];
  return isBlank(value) ? usual : naming(variable, () => toNumberIn(value, PORTS));
}

/** Tries the port that is wanted, then the next few, then any. */
export async function onFreePort<Server>(wanted: number, listen: (port: number) => Promise<Server>): Promise<Server> {
  for (let port = wanted; port <= Math.min(wanted + NEIGHBOURS, PORTS.max); port++) {
    try {
      return await listen(port);
    } catch (error) {
      if (!['EADDRINUSE', 'EACCES'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    }
  }
  return listen(ANY_PORT);
}
