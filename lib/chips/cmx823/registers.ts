import { type Datasheet, readable, writable } from '../core/register';

const TONE_FIELDS = { FIRST_TONE_GROUP: 15, SECOND_TONE_GROUP: 14, N: [13, 7], R: [6, 0] } as const;

export const REGISTERS = {
  GENERAL_RESET: writable(0x01, 0, '1.5.1', {}),
  CONTROL: writable(0x30, 1, '1.5.1', { RAM_SELECT: 7, FAST: 6, DECODER_BANDWIDTH: [5, 2], OPERATION_MODE: [1, 0] }),
  AUXILIARY_CONTROL: writable(0x32, 1, '1.5.1', { INPUT_DISABLED: 0 }),
  GENERAL: writable(0x33, 1, '1.5.1', { FIRST_TONE_DECODE: 7, SECOND_TONE_DECODE: 6 }),
  TONE_PARAMETERS: writable(0x34, 2, '1.5.1', TONE_FIELDS),
  DECODED_TONE_RAM_LOCATION: readable(0x38, 1, '1.5.1', { LOCATION: [4, 0] }),
  DECODED_TONE_PARAMETERS: readable(0x3c, 2, '1.5.1', TONE_FIELDS),
  STATUS: readable(0x3f, 1, '1.5.1', {
    TONE_CHANGE: 5, RAM_FULL: 4, DECODE_STATUS_CHANGE: 3, TONE_DECODE: 2, UNLISTED_TONE: 1, RAM_2: 0,
  }),
};

export const OPERATION_MODES = ['zero-power', 'clear-ram', 'normal', 'reserved'] as const;

export const CMX823: Datasheet<'signalIn', 'opampOut'> = {
  title: 'CMX823',
  crystalHz: 3_579_545,
  addressSection: '1.5.1',
  registers: REGISTERS,
  interruptRegisters: ['STATUS', 'DECODED_TONE_PARAMETERS', 'DECODED_TONE_RAM_LOCATION'],
  inputs: ['signalIn'],
  outputs: ['opampOut'],
};
