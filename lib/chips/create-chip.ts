import { isRecord, quote } from '../settings/values';
import { Cmx813 } from './cmx813/model';
import { type ToneRom, readRom } from './cmx813/rom';
import { Cmx823 } from './cmx823/model';
import { Cmx883 } from './cmx883/model';
import { Chip, type HostOptions } from './core/chip';
import { type Board, type Model, resetBy } from './core/model';
import { type ChipName, DATASHEETS } from './datasheets';
import { Mx803a } from './mx803a/model';
import { Mx828 } from './mx828/model';

export interface ChipOptions extends HostOptions {
  /** For the CMX813: pages to replace those of its tone ROM. */
  readonly rom?: ToneRom;
}

type PinsOf<Name extends ChipName, Side extends 'inputs' | 'outputs'> = (typeof DATASHEETS)[Name][Side][number];

const MODELS: Readonly<Record<ChipName, (board: Board, options: ChipOptions) => Model>> = {
  cmx813: (board, { rom }) => new Cmx813(board, readRom(rom)),
  cmx823: (board) => new Cmx823(board),
  cmx883: (board) => resetBy(DATASHEETS.cmx883.registers.GENERAL_RESET, () => new Cmx883(board)),
  mx803a: (board) => new Mx803a(board),
  mx828: (board) => resetBy(DATASHEETS.mx828.registers.GENERAL_RESET, () => new Mx828(board)),
};

/** A chip, as it is after a general reset. */
export function createChip<Name extends ChipName>(
  name: Name, options: ChipOptions,
): Chip<PinsOf<Name, 'inputs'>, PinsOf<Name, 'outputs'>> {
  if (typeof name !== 'string' || !Object.hasOwn(MODELS, name)) {
    throw new Error(`${quote(name)} is not a chip; there are ${Object.keys(MODELS).join(', ')}`);
  }
  if (!isRecord(options)) throw new TypeError(`the options must be an object such as { sampleRate: 8000 }, not ${quote(options)}`);
  type Input = PinsOf<Name, 'inputs'>;
  type Output = PinsOf<Name, 'outputs'>;
  return new Chip<Input, Output>(DATASHEETS[name], options, (board) => MODELS[name](board, options) as Model<Input, Output>);
}
