export { type ToneRom, cmx813 } from './cmx813/rom';
export { cmx823 } from './cmx823/words';
export { cmx883 } from './cmx883/tones';
export type { Chip } from './core/chip';
export { type ChipOptions, createChip } from './create-chip';
export type { ChipName } from './datasheets';
export { mx803a } from './mx803a/words';
export { mx828 } from './mx828/words';
