import { addInto } from '../../dsp/mixing';
import { type ToneDetector, UNLISTED, firstMatch } from '../../signalling/tone-meter/detector';
import type { Board, Model, Step } from '../core/model';
import { type FieldValues, type Register, pack, unpack } from '../core/register';
import { hzOfCounts } from '../core/tone-words';
import { ToneRam, bandwidthPercent, pagingDetector } from './paging-decoder';
import { OPERATION_MODES, REGISTERS } from './registers';
import { counterFor } from './words';

const { GENERAL_RESET, CONTROL, AUXILIARY_CONTROL, GENERAL, TONE_PARAMETERS, DECODED_TONE_PARAMETERS, STATUS } = REGISTERS;

const RAM_LOCATIONS = 32;

/** Hosts truncate R or round it, so the tone that was meant lies from half a count below the word to a whole count above. */
const R_CENTRE = 0.25;
const R_REACH = 0.8;

export class Cmx823 implements Model<'signalIn', 'opampOut'> {
  irq = false;
  private readonly rams = [new ToneRam<number>(RAM_LOCATIONS), new ToneRam<number>(RAM_LOCATIONS)];
  private control = unpack(CONTROL, 0);
  private general = unpack(GENERAL, 0);
  private inputDisabled = false;
  private status: Partial<FieldValues<typeof STATUS>> = {};
  private decoded = { word: 0, location: 0 };
  private detector?: ToneDetector;
  /** By RAM location, with 0 where there is nothing to match. */
  private listed = { wantedHz: [0], anyHz: [0], tolerancePercent: 0 };

  constructor(private readonly board: Board) {}

  write(register: Register, word: number): void {
    if (register === GENERAL_RESET) this.reset();
    else if (register === CONTROL) this.writeControl(unpack(CONTROL, word));
    else if (register === AUXILIARY_CONTROL) this.inputDisabled = unpack(AUXILIARY_CONTROL, word).INPUT_DISABLED === 1;
    else if (register === GENERAL) this.writeGeneral(unpack(GENERAL, word));
    else this.loadTone(word);
    this.configure();
  }

  read(register: Register): number {
    if (register !== STATUS) return register === DECODED_TONE_PARAMETERS ? this.decoded.word : this.decoded.location;
    const word = pack(STATUS, { ...this.status, RAM_FULL: this.ram.full });
    this.status.TONE_CHANGE = this.status.DECODE_STATUS_CHANGE = 0;
    this.irq = false;
    return word;
  }

  run({ inputs, outputs, silence }: Step<'signalIn', 'opampOut'>): void {
    const input = inputs.signalIn ?? silence;
    if (this.mode !== 'zero-power') addInto(outputs.opampOut, input, -1);
    this.detector?.push(this.inputDisabled ? silence : input);
  }

  private get mode(): (typeof OPERATION_MODES)[number] {
    return OPERATION_MODES[this.control.OPERATION_MODE];
  }

  private get ram(): ToneRam<number> {
    return this.rams[this.control.RAM_SELECT];
  }

  private reset(): void {
    this.writeGeneral(unpack(GENERAL, 0));
    this.writeControl(unpack(CONTROL, 0));
    this.inputDisabled = false;
    this.decoded = { word: 0, location: 0 };
    for (const ram of this.rams) ram.full = false;
  }

  private writeControl(control: FieldValues<typeof CONTROL>): void {
    const before = this.control;
    this.control = control;
    if (this.mode === 'reserved') this.board.warn('1.5.1', 'OPERATION MODE 11 is reserved');
    if (this.mode === 'clear-ram') this.ram.clear();
    if (this.mode === 'zero-power') this.irq = false;
    if (this.detector && this.mode === 'normal' && control.RAM_SELECT !== before.RAM_SELECT) {
      this.board.warn('1.5.1', 'clear bits 7 and 6 of GENERAL before selecting the other RAM');
    }
    if (control.RAM_SELECT !== before.RAM_SELECT || control.FAST !== before.FAST) this.stopDecoding();
  }

  private writeGeneral(general: FieldValues<typeof GENERAL>): void {
    this.general = general;
    if (general.FIRST_TONE_DECODE && general.SECOND_TONE_DECODE) {
      this.board.warn('1.5.1', 'both tone groups cannot be searched at once');
    }
    // A tone that was passed over as the other group's may be wanted now.
    if (!this.status.TONE_DECODE) this.detector?.forget();
  }

  private loadTone(word: number): void {
    if (this.mode === 'zero-power') this.board.warn('1.6.1', 'leave Zero-Power mode before loading tones');
    if (this.detector) this.board.warn('1.5.1', 'load every tone before enabling decoding in GENERAL');
    if (this.ram.load(word)) this.irq = true;
  }

  private configure(): void {
    if (this.mode !== 'normal' || !(this.general.FIRST_TONE_DECODE || this.general.SECOND_TONE_DECODE)) return this.stopDecoding();
    const fast = this.control.FAST === 1;
    const counter = counterFor({ fast, crystalHz: this.board.crystalHz });
    const anyHz = this.ram.entries.map((word) => {
      const { FIRST_TONE_GROUP, SECOND_TONE_GROUP, N, R } = unpack(TONE_PARAMETERS, word);
      return FIRST_TONE_GROUP || SECOND_TONE_GROUP ? hzOfCounts({ N, R: R + R_CENTRE }, counter) : 0;
    });
    const resolutionPercent = (100 * R_REACH) / (counter.periodSeconds * counter.clockHz);
    this.listed = {
      anyHz,
      wantedHz: anyHz.map((hz, location) => (this.isWanted(this.ram.entries[location]) ? hz : 0)),
      tolerancePercent: Math.max(bandwidthPercent(this.control.DECODER_BANDWIDTH), resolutionPercent),
    };
    this.detector ??= pagingDetector(this.board, fast, {
      match: (hz) => this.locate(hz), onChange: (location) => this.hear(location),
    });
  }

  private stopDecoding(): void {
    if (this.status.TONE_CHANGE || this.status.DECODE_STATUS_CHANGE) this.irq = false;
    this.detector = undefined;
    this.status = {};
  }

  private isWanted(word: number): boolean {
    const { FIRST_TONE_GROUP, SECOND_TONE_GROUP } = unpack(TONE_PARAMETERS, word);
    const { FIRST_TONE_DECODE, SECOND_TONE_DECODE } = this.general;
    return Boolean((FIRST_TONE_GROUP && FIRST_TONE_DECODE) || (SECOND_TONE_GROUP && SECOND_TONE_DECODE));
  }

  private locate(hz: number): number {
    const { wantedHz, anyHz, tolerancePercent } = this.listed;
    const location = firstMatch(wantedHz, hz, tolerancePercent);
    return location === UNLISTED ? firstMatch(anyHz, hz, tolerancePercent) : location;
  }

  /** The state diagram of Figure 3, as the text of the STATUS register describes it. */
  private hear(location: number | undefined): void {
    const { status } = this;
    const wasDecoding = status.TONE_DECODE === 1;
    if (location === undefined || location === UNLISTED) {
      if (wasDecoding) status.DECODE_STATUS_CHANGE = 1;
      status.TONE_DECODE = status.UNLISTED_TONE = location === UNLISTED ? 1 : 0;
      if (location === UNLISTED) this.decoded = { word: 0, location: 0 };
    } else {
      const word = this.ram.entries[location];
      const wanted = this.isWanted(word);
      if (!wanted && !wasDecoding) return;
      if (wanted) status.DECODE_STATUS_CHANGE = 1;
      if (wasDecoding && (!wanted || !status.UNLISTED_TONE)) status.TONE_CHANGE = 1;
      Object.assign(status, { TONE_DECODE: 1, UNLISTED_TONE: 0, RAM_2: this.control.RAM_SELECT });
      this.decoded = { word, location };
    }
    if (status.DECODE_STATUS_CHANGE || status.TONE_CHANGE) this.irq = true;
  }
}
