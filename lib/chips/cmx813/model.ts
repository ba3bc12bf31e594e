import { addInto } from '../../dsp/mixing';
import { type ToneDetector, UNLISTED, firstMatch } from '../../signalling/tone-meter/detector';
import { ToneRam, bandwidthPercent, pagingDetector } from '../cmx823/paging-decoder';
import { OPERATION_MODES } from '../cmx823/registers';
import type { Board, Model, Step } from '../core/model';
import { type FieldValues, type Register, pack, unpack } from '../core/register';
import { REGISTERS, STATUS_FIXED_BITS } from './registers';
import { ROW, type RomPage, type RomPages } from './rom';

const { GENERAL_RESET, CONTROL, STATUS } = REGISTERS;

const RAM_LOCATIONS = 8;
const FIVE_TONE_PAGE = 3;

interface RomTone {
  readonly page: RomPage;
  readonly address: number;
}

export class Cmx813 implements Model<'signalIn', 'opampOut'> {
  irq = false;
  private readonly ram = new ToneRam<RomTone>(RAM_LOCATIONS);
  private control = unpack(CONTROL, 0);
  private status: Partial<FieldValues<typeof STATUS>> = {};
  private toneSet = 0;
  private decodedAddress = 0;
  private listed: readonly RomTone[] = [];
  private listedHz: readonly number[] = [];
  private detector?: ToneDetector;

  constructor(private readonly board: Board, private readonly rom: RomPages) {}

  write(register: Register, word: number): void {
    if (register === GENERAL_RESET) this.reset();
    else if (register === CONTROL) this.writeControl(unpack(CONTROL, word));
    else this.loadTone(word);
    this.configure();
  }

  read(register: Register): number {
    if (register !== STATUS) return this.decodedAddress;
    const word = STATUS_FIXED_BITS | pack(STATUS, { ...this.status, RAM_FULL: this.ram.full });
    this.status.DECODE_STATUS_CHANGE = 0;
    this.irq = false;
    return word;
  }

  run({ inputs, outputs, silence }: Step<'signalIn', 'opampOut'>): void {
    const input = inputs.signalIn ?? silence;
    if (this.mode !== 'zero-power') addInto(outputs.opampOut, input, -1);
    this.detector?.push(input);
  }

  private get mode(): (typeof OPERATION_MODES)[number] {
    return OPERATION_MODES[this.control.OPERATION_MODE];
  }

  private get fiveTone(): boolean {
    return this.control.ROM_PAGE === FIVE_TONE_PAGE;
  }

  private reset(): void {
    this.writeControl(unpack(CONTROL, 0));
    this.ram.full = false;
    this.toneSet = this.decodedAddress = 0;
  }

  private writeControl(control: FieldValues<typeof CONTROL>): void {
    const wasFiveTone = this.fiveTone;
    this.control = control;
    if (this.mode === 'reserved') this.board.warn('5.1', 'OPERATION MODE 11 is assumed to be reserved, as on the CMX823');
    if (this.mode === 'clear-ram') this.ram.clear();
    if (this.mode === 'zero-power') this.irq = false;
    if (this.fiveTone !== wasFiveTone) this.stopDecoding();
  }

  private loadTone(address: number): void {
    if (this.fiveTone) this.toneSet = Math.floor(address / ROW);
    else if (this.ram.load({ page: this.control.ROM_PAGE === 2 ? 2 : 1, address })) this.irq = true;
    this.detector?.forget();
  }

  private configure(): void {
    if (this.mode !== 'normal' || !this.control.ROM_PAGE) return this.stopDecoding();
    const setTone = (_: unknown, tone: number): RomTone => ({ page: FIVE_TONE_PAGE, address: ROW * this.toneSet + tone });
    this.listed = this.fiveTone ? Array.from({ length: ROW }, setTone) : this.ram.entries;
    this.listedHz = this.listed.map(({ page, address }) => this.rom[page][address] * this.board.speed);
    this.detector ??= pagingDetector(this.board, this.fiveTone, {
      match: (hz) => firstMatch(this.listedHz, hz, bandwidthPercent(this.control.DECODER_BANDWIDTH)),
      onChange: (place) => this.hear(place),
    });
  }

  private stopDecoding(): void {
    if (this.status.DECODE_STATUS_CHANGE) this.irq = false;
    this.detector = undefined;
    this.status = {};
  }

  /** Section 5.1.4.2. */
  private hear(place: number | undefined): void {
    const tone = place === undefined || place === UNLISTED ? undefined : this.listed[place];
    const { TONE_DECODE, DECODED_ROM_PAGE } = this.status;
    if (place === UNLISTED && TONE_DECODE && !DECODED_ROM_PAGE) return;
    if (TONE_DECODE || tone) this.irq = true;
    this.status = { DECODE_STATUS_CHANGE: 1, TONE_DECODE: Number(place !== undefined), DECODED_ROM_PAGE: tone?.page };
    if (tone) this.decodedAddress = tone.address;
  }
}
