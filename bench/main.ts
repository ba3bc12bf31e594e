import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { messageOf } from '../lib/settings/values';
import * as capacity from './capacity';
import * as channels from './channels';
import * as chips from './chips';
import * as falseCalls from './false-calls';
import type { BenchOptions } from './report';
import * as sensitivity from './sensitivity';
import * as speed from './speed';

const BENCHES: Readonly<Record<string, { run(options: BenchOptions): void | Promise<void> }>> = {
  sensitivity, channels, 'false-calls': falseCalls, chips: { run: () => chips.run() }, speed, capacity,
};

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { seed: { type: 'string', default: '1' }, long: { type: 'boolean', default: false }, plot: { type: 'string' } },
  });
  const names = positionals.length ? positionals : Object.keys(BENCHES);
  const unknown = names.find((name) => !Object.hasOwn(BENCHES, name));
  if (unknown) throw new Error(`there is no benchmark "${unknown}"; there are ${Object.keys(BENCHES).join(', ')}`);
  console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node.js ${process.version}, seed ${values.seed}`);
  for (const name of names) await BENCHES[name].run({ ...values, seed: Number(values.seed) });
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
