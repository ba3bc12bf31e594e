import { type Datasheet, readable, writable } from '../core/register';

const TX_FIELDS = { NOTONE: 15, DIVIDER: [12, 0] } as const;
const IRQ_FIELDS = { GPT_IRQ: 6, COMP_0_TO_1_IRQ: 5, COMP_1_TO_0_IRQ: 4, TONE_IRQ: 3, CTCSS_FAST_IRQ: 2, DCS_IRQ: 0 };

export type Flag = keyof typeof IRQ_FIELDS;

export const REGISTERS = {
  GENERAL_RESET: writable(0x01, 0, '4.4.1', {}),
  SIGNALING_CONTROL: writable(0x80, 1, '4.4.2', {
    SUBAUDIO_TX_ENABLE: 7, TONE_DECODER_ENABLE: 6, CTCSS_FAST_DETECT_ENABLE: 5, SELCALL_TX_ENABLE: 2, DCS_RX_ENABLE: 0,
  }),
  STATUS: readable(0x81, 1, '4.6.1', { DCS_DECODE: 7, CTCSS_FAST_TONE: 6, TONE_DECODE: 4, RX_TONE: [3, 0] }),
  SIGNALING_SET_UP: writable(0x82, 1, '4.4.3', { BANDWIDTH: [7, 4], PREDICTIVE: 3, DECODE_SELCALL: 2, TX_DCS: 1, DCS_23: 0 }),
  CTCSS_TX_FAST_RX_FREQUENCY: writable(0x83, 2, '4.4.10', TX_FIELDS),
  RX_TONE_PROGRAM: writable(0x84, 2, '4.4.11', { TONE_ADDRESS: [15, 12], N: [11, 6], R: [5, 0] }),
  DCS_BYTE_3: writable(0x85, 1, '4.4.4', { BITS: [7, 0] }),
  DCS_BYTE_2: writable(0x86, 1, '4.4.5', { BITS: [7, 0] }),
  DCS_BYTE_1: writable(0x87, 1, '4.4.6', { BITS: [7, 0] }),
  GENERAL_CONTROL: writable(0x88, 1, '4.4.7', {
    BPF_ENABLE: 7, BPF_UN_MUTE: 6, BPF_6DB_PAD: 5, DAC: [4, 2], TIMER_ENABLE: 1, TIMER_RE_CYCLE: 0,
  }),
  AUDIO_CONTROL: writable(0x8a, 2, '4.4.12', { MOD_1_ENABLE: 13, MOD_1_LEVEL: [12, 8], MOD_2_ENABLE: 5, MOD_2_LEVEL: [4, 0] }),
  GENERAL_PURPOSE_TIMER: writable(0x8b, 1, '4.4.8', { MS: [7, 0] }),
  SELCALL_TX: writable(0x8d, 2, '4.4.13', TX_FIELDS),
  IRQ_MASK: writable(0x8e, 1, '4.4.9', IRQ_FIELDS),
  IRQ_FLAG: readable(0x8f, 1, '4.6.2', IRQ_FIELDS),
};

/** The RX TONE number of a tone that is not programmed, and so also the number of tones that can be. */
export const UNRECOGNISED_TONE = 0xf;

const INPUTS = ['rxAmpIn', 'sumIn', 'mod1In', 'compIn'] as const;
const OUTPUTS = ['rxAmpOut', 'rxAudioOut', 'txAudioOut', 'txSubAudioOut', 'sumOut', 'mod1', 'mod2', 'compOut'] as const;
export type Input = (typeof INPUTS)[number];
export type Output = (typeof OUTPUTS)[number];

export const MX828: Datasheet<Input, Output> = {
  title: 'MX828',
  crystalHz: 4_032_000,
  addressSection: '4.1.1',
  registers: REGISTERS,
  interruptRegisters: ['IRQ_FLAG', 'STATUS'],
  inputs: INPUTS,
  outputs: OUTPUTS,
};
