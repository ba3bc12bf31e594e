import { type Datasheet, readable, writable } from '../core/register';

const IRQ_FIELDS = {
  IRQ: 15, IN_BAND_TONE_STATE_CHANGE: 13, XTCSS_4_TONE_SET_COMPLETE: 12, CTCSS_STATE_CHANGE: 11, DCS_STATE_CHANGE: 10,
  AUX_ADC_MONITOR_HIGH: 9, AUX_ADC_MONITOR_LOW: 8, PROGRAMMING_FLAG: 0,
};

export type Flag = keyof typeof IRQ_FIELDS;

export const REGISTERS = {
  GENERAL_RESET: writable(0x01, 0, '1.6.2', {}),
  ANALOGUE_GAIN: writable(0xb0, 2, '1.6.3', {
    INV_1: 15, MOD_1_LEVEL: [14, 12], INV_2: 11, MOD_2_LEVEL: [10, 8], INPUT_GAIN: [6, 4], AUDIO_LEVEL: [3, 0],
  }),
  SIGNAL_ROUTING: writable(0xb1, 2, '1.6.4', {
    MOD_ROUTING: [13, 12], INPUT: [5, 4], AUDIO_OUTPUT: [3, 2], RAMP_UP: 1, RAMP_DOWN: 0,
  }),
  AUXILIARY_ADC_THRESHOLDS: writable(0xb2, 2, '1.6.5', { HIGH: [15, 8], LOW: [7, 0] }),
  AUXILIARY_ADC_CONTROL: writable(0xb3, 1, '1.6.6', { INPUT: [7, 6], CONVERSION_INTERVAL: [5, 0] }),
  AUX_ADC_MONITOR_DATA: readable(0xb4, 1, '1.6.16', { SIGNAL_MONITOR_DATA: [7, 0] }),
  POWER_DOWN_CONTROL: writable(0xc0, 2, '1.6.7', {
    INPUT_2_AMP: 15, MIC_AMP: 14, DISC_AMP: 13, INPUT_GAIN: 12, FINE_GAIN_1: 11, FINE_GAIN_2: 10, COARSE_GAIN_1: 9,
    COARSE_GAIN_2: 8, AUDIO_OUTPUT: 7, BIAS: 6, SIGNAL_PROCESSING: 5, PROG_REG_SAVE: 4, DISABLE_XTAL: 3, DISABLE_CLOCK_OUT: 2,
    AUX_ADC: 1, RX_AUTO_START_UP: 0,
  }),
  MODE_CONTROL: writable(0xc1, 2, '1.6.8', {
    VOICE: 15, IN_BAND: [14, 13], AUDIO_TONE: 12, CTCSS: 11, DCS: 10, DCS_INVERSE: 9, MODE: [1, 0],
  }),
  AUDIO_AND_DEVICE_ADDRESS_CONTROL: writable(0xc2, 2, '1.6.9', {
    SCRAMBLE: 14, COMPAND: 13, VOICE_FILTER: [12, 11], EMPHASIS: 10, SPECIAL_SUB_AUDIO: [9, 8], DEVICE_ADDRESS: [7, 0],
  }),
  TX_IN_BAND_TONE: writable(0xc3, 2, '1.6.10', { TONE: [15, 11] }),
  STATUS: readable(0xc6, 2, '1.6.17', IRQ_FIELDS),
  PROGRAMMING_REGISTER: writable(0xc8, 2, '1.6.20', { FIRST_WORD: 15, BLOCK: [14, 12], DATA: [11, 0] }),
  XTCSS_RX_DATA: readable(0xc9, 2, '1.6.18', { S1: [15, 12], S0: [11, 8], ADDRESS: [7, 0] }),
  XTCSS_TX_DATA: writable(0xcb, 2, '1.6.13', { S1: [15, 12], S0: [11, 8] }),
  TONE_STATUS: readable(0xcc, 2, '1.6.19', { IN_BAND_TONE: [15, 11], SUB_AUDIO_STATUS: [10, 8], CTCSS_CODE: [5, 0] }),
  AUDIO_TONE: writable(0xcd, 2, '1.6.14', { HZ: [11, 0] }),
  INTERRUPT_MASK: writable(0xce, 2, '1.6.15', IRQ_FIELDS),
};

// The values of fields that choose among several things.
export const MODE = { idle: 0, receive: 1, transmit: 2, reserved: 3 };
export const IN_BAND = { none: 0, tone: 1, reserved: 2, xtcss: 3 };
export const SPECIAL_SUB_AUDIO = { none: 0, turnOff: 1, maintenance: 2, clone: 3 };
export const SUB_AUDIO_STATUS = { none: 0, dcs: 2, invertedDcs: 3, turnOff: 5, maintenance: 6 };
export const MOD_ROUTING = { bias: 0, apart: 1, bothToMod1: 2, bothToBoth: 3 };
export const AUDIO_OUTPUT = { bias: 0, voice: 1, mod1: 2, reserved: 3 };
export const VOICE_FILTERS = ['none', '12.5', '25'] as const;

/** In the order of the INPUT fields of $B1 and $B3. In $B1, 0 selects nothing. */
const INPUTS = ['sigMonitor', 'input2', 'mic', 'disc'] as const;
const OUTPUTS = ['mod1', 'mod2', 'audio'] as const;
export type Input = (typeof INPUTS)[number];
export type Output = (typeof OUTPUTS)[number];

export const CMX883: Datasheet<Input, Output> = {
  title: 'CMX883',
  crystalHz: 18_432_000,
  addressSection: '1.6.1',
  registers: REGISTERS,
  interruptRegisters: ['STATUS', 'TONE_STATUS', 'XTCSS_RX_DATA'],
  inputs: INPUTS,
  outputs: OUTPUTS,
};

/** The supply at which the datasheet gives its levels. */
export const SUPPLY_VOLTS = 3;
