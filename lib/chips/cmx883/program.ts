// The blocks behind the PROGRAMMING REGISTER, section 1.6.20.
import { Latches } from '../core/latches';
import type { Board } from '../core/model';
import { type Register, pack, unpack, writable } from '../core/register';
import { REGISTERS } from './registers';

const { PROGRAMMING_REGISTER } = REGISTERS;

const word = <Field extends string>(section: string, fields: Register<Field>['fields']): Register<Field> =>
  writable(PROGRAMMING_REGISTER.address, 2, section, fields);

export const CUSTOM_TONES = [0, 1, 2, 3].map(() => word('1.6.20.2', { N: [10, 4], R: [3, 0] }));

export const P = {
  TONE_TX_LEVEL: word('1.6.20.2', { LEVEL: [11, 1], DE_EMPHASIS: 0 }),
  TONE_DETECT: word('1.6.20.2', { XTCSS_TONE_LENGTH: [11, 10], THRESHOLD: [9, 4], BANDWIDTH: [3, 0] }),
  SUB_AUDIO_TX_LEVEL: word('1.6.20.3', { LEVEL: [11, 0] }),
  SUB_AUDIO_DETECT: word('1.6.20.3', { DCS_24: 11, THRESHOLD: [9, 4], BANDWIDTH: [3, 0] }),
  DCS_LOWER: word('1.6.20.3', { BITS: [11, 0] }),
  DCS_UPPER: word('1.6.20.3', { BITS: [11, 0] }),
  SUB_AUDIO_DROP_OUT: word('1.6.20.3', { TIME: [11, 8] }),
  FINE_INPUT_GAIN: word('1.6.20.5', { CUT: [13, 0] }),
  RESERVED: word('1.6.20.5', {}),
  FINE_OUTPUT_GAIN_1: word('1.6.20.5', { CUT: [13, 0] }),
  FINE_OUTPUT_GAIN_2: word('1.6.20.5', { CUT: [13, 0] }),
  OUTPUT_1_OFFSET: word('1.6.20.5', { NEGATIVE: 13, STEPS: [12, 0] }),
  OUTPUT_2_OFFSET: word('1.6.20.5', { NEGATIVE: 13, STEPS: [12, 0] }),
  RAMP_RATE: word('1.6.20.5', { UP: [13, 7], DOWN: [6, 0] }),
  LIMITER: word('1.6.20.5', { SETTING: [13, 0] }),
};

interface Block {
  readonly number: number;
  readonly dataBits: number;
  readonly words: readonly Register[];
}

const BLOCK_1: Block = { number: 1, dataBits: 12, words: [P.TONE_TX_LEVEL, P.TONE_DETECT, ...CUSTOM_TONES] };
const BLOCK_2: Block = {
  number: 2, dataBits: 12, words: [P.SUB_AUDIO_TX_LEVEL, P.SUB_AUDIO_DETECT, P.DCS_LOWER, P.DCS_UPPER, P.SUB_AUDIO_DROP_OUT],
};
const BLOCK_4: Block = {
  number: 4,
  dataBits: 14,
  words: [
    P.FINE_INPUT_GAIN, P.RESERVED, P.FINE_OUTPUT_GAIN_1, P.FINE_OUTPUT_GAIN_2, P.OUTPUT_1_OFFSET, P.OUTPUT_2_OFFSET, P.RAMP_RATE,
    P.LIMITER,
  ],
};

/** By bits 14 to 12. Block 4 is named by bit 14 alone, and has the other two for data. */
const BLOCKS = [BLOCK_4, BLOCK_4, BLOCK_4, BLOCK_4, undefined, BLOCK_1, BLOCK_2, undefined];

const NO_LIMIT = 2 ** 14 - 1;

export class Program extends Latches {
  private block?: Block;
  private next = 0;

  constructor(private readonly board: Board) {
    super();
    this.set(P.LIMITER, NO_LIMIT);
  }

  load(given: number): void {
    const { FIRST_WORD, BLOCK } = unpack(PROGRAMMING_REGISTER, given);
    const block = BLOCKS[BLOCK];
    if (!block) return this.board.warn('1.6.20', 'programming blocks 0 and 3 are reserved');
    if (FIRST_WORD) [this.block, this.next] = [block, 0];
    if (block !== this.block) return this.board.warn('1.6.20', `block ${block.number} must start with a word that has bit 15 set`);
    const register = block.words[this.next];
    if (!register) return this.board.warn('1.6.20', `block ${block.number} has only ${block.words.length} words`);
    const data = given % 2 ** block.dataBits;
    this.set(register, data);
    if (pack(register, this.of(register)) !== data) {
      this.board.warn(register.section, `reserved bits of P${block.number}.${this.next} should be 0`);
    }
    this.next++;
  }

  get xtcssToneMs(): number {
    return 40 + 20 * this.of(P.TONE_DETECT).XTCSS_TONE_LENGTH;
  }

  get dcsPattern(): { word: number; bits: 23 | 24 } {
    const bits = this.of(P.SUB_AUDIO_DETECT).DCS_24 ? 24 : 23;
    return { word: (this.of(P.DCS_UPPER).BITS * 2 ** BLOCK_2.dataBits + this.of(P.DCS_LOWER).BITS) % 2 ** bits, bits };
  }

  /** A step is 1/2048 of the supply from peak to peak, which is that share of 1.0 in amplitude. */
  get toneAmplitude(): number {
    return this.of(P.TONE_TX_LEVEL).LEVEL / 2048;
  }

  get subAudioAmplitude(): number {
    return this.of(P.SUB_AUDIO_TX_LEVEL).LEVEL / 16384;
  }

  /** The clipping point. Both $1FFF and the reset value leave only the supply rails. */
  get ceiling(): number {
    return Math.min(1, this.of(P.LIMITER).SETTING / 8192);
  }

  fineGain(register: typeof P.FINE_INPUT_GAIN): number {
    return 1 - this.of(register).CUT / 32768;
  }

  offset(register: typeof P.OUTPUT_1_OFFSET): number {
    const { NEGATIVE, STEPS } = this.of(register);
    return (STEPS - NEGATIVE * 2 ** 13) / 32768;
  }

  rampMs(direction: 'UP' | 'DOWN'): number {
    return ((1 + this.of(P.RAMP_RATE)[direction]) * 4) / 3;
  }
}
