import { type Datasheet, readable, writable } from '../core/register';

export const REGISTERS = {
  GENERAL_RESET: writable(0x01, 0, '5.6', {}),
  CONTROL: writable(0x30, 1, '5.2.1', {
    AUDIO_SWITCH: 7, TIMER_INTERRUPT: 6, DECODER_INTERRUPTS: 5, SUMMING_SWITCH: 4, BAND: [3, 2],
  }),
  STATUS: readable(0x31, 1, '5.2.2', {
    LOGIC_INPUT_STATUS: 3, GENERAL_PURPOSE_TIMER_EXPIRED: 2, NOTONE_TIMER_EXPIRED: 1, RX_TONE_MEASUREMENT_COMPLETE: 0,
  }),
  RX_TONE_FREQUENCY: readable(0x32, 2, '5.2.4', { N: [15, 8], R: [7, 0] }),
  RX_NOTONE_TIMER: writable(0x33, 1, '5.2.6', { PERIOD: [3, 0] }),
  TX_TONE_GENERATOR_1: writable(0x34, 2, '5.2.3.1', { NOTONE: 13, DIVIDER: [12, 0] }),
  TX_TONE_GENERATOR_2: writable(0x35, 2, '5.2.3.2', { CAL: 14, NOTONE: 13, DIVIDER: [12, 0] }),
  GENERAL_PURPOSE_TIMER: writable(0x36, 1, '5.2.7', { PERIOD: [3, 0] }),
};

/** By the BAND field. The mid band's `slowness` doubles its measuring period and both timers. Sections 5.2.4 and 7.1. */
export const BANDS = [
  { name: 'high', minHz: 625, maxHz: 3000, slowness: 1 },
  { name: 'mid', minHz: 313, maxHz: 1500, slowness: 2 },
  { name: 'extended', minHz: 1250, maxHz: 6000, slowness: 1 },
] as const;

export type Band = (typeof BANDS)[number];

const INPUTS = ['rxAudioIn', 'sumIn', 'audioSwitchIn', 'logicInput'] as const;
const OUTPUTS = ['tone1Out', 'tone2Out', 'sumOut', 'switchedSumOut', 'calCuesOut', 'audioSwitchOut'] as const;
export type Input = (typeof INPUTS)[number];
export type Output = (typeof OUTPUTS)[number];

export const MX803A: Datasheet<Input, Output> = {
  title: 'MX803A',
  crystalHz: 4_032_000,
  addressSection: '5.2',
  registers: REGISTERS,
  interruptRegisters: ['STATUS', 'RX_TONE_FREQUENCY'],
  inputs: INPUTS,
  outputs: OUTPUTS,
};
