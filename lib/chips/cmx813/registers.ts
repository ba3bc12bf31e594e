// Only the two read registers are known. The write registers are assumed, by analogy with the CMX823.
import { type Datasheet, readable, writable } from '../core/register';

export const REGISTERS = {
  GENERAL_RESET: writable(0x01, 0, '5.1', {}),
  CONTROL: writable(0x30, 1, '5.1', { ROM_PAGE: [7, 6], DECODER_BANDWIDTH: [5, 2], OPERATION_MODE: [1, 0] }),
  TONE_ADDRESS: writable(0x31, 1, '5.1', { ADDRESS: [7, 0] }),
  DECODED_TONE_ADDRESS: readable(0x38, 1, '5.1.4.1', { ADDRESS: [7, 0] }),
  STATUS: readable(0x3f, 1, '5.1.4.2', { RAM_FULL: 4, DECODE_STATUS_CHANGE: 3, TONE_DECODE: 2, DECODED_ROM_PAGE: [1, 0] }),
};

/** Bits 7 to 5 of STATUS always read 110. */
export const STATUS_FIXED_BITS = 0b110 << 5;

export const CMX813: Datasheet<'signalIn', 'opampOut'> = {
  title: 'CMX813',
  crystalHz: 3_579_545,
  addressSection: '5.1',
  registers: REGISTERS,
  interruptRegisters: ['STATUS', 'DECODED_TONE_ADDRESS'],
  inputs: ['signalIn'],
  outputs: ['opampOut'],
};
