import type { Latches } from '../core/latches';
import { REGISTERS } from './registers';

const { SIGNALING_SET_UP, DCS_BYTE_1, DCS_BYTE_2, DCS_BYTE_3 } = REGISTERS;

/** Sections 4.4.4 to 4.4.6: the one word that is both sent and looked for. */
export function dcsWordOf(latches: Latches): { word: number; bits: 23 | 24 } {
  const bits = latches.of(SIGNALING_SET_UP).DCS_23 ? 23 : 24;
  const word = [DCS_BYTE_3, DCS_BYTE_2, DCS_BYTE_1].reduce((high, register) => 256 * high + latches.of(register).BITS, 0);
  return { word: word % 2 ** bits, bits };
}
