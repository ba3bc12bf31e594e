import { setImmediate } from 'node:timers/promises';
import { FIGURES } from './chips/figures';
import { reseed } from './chips/rig';

/** Prints each datasheet figure beside ours, as Markdown. */
export async function run(trials = 200): Promise<void> {
  console.log('| Chip | Figure | Datasheet | Measured | Met |\n|---|---|---|---|---|');
  for (const [chip, figures] of Object.entries(FIGURES)) {
    reseed(0);
    for (const { name, datasheet, ours, met } of figures(trials)) {
      console.log(`| ${chip.toUpperCase()} | ${name} | ${datasheet} | ${ours} | ${met ? 'yes' : 'NO'} |`);
    }
    await setImmediate();
  }
}
