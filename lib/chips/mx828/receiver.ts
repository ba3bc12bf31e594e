import { amplitudeToDb } from '../../dsp/levels';
import { type ToneDetector, UNLISTED, firstMatch } from '../../signalling/tone-meter/detector';
import { tolerancePercent } from '../core/bandwidth';
import type { Latches } from '../core/latches';
import { MX_REFERENCE, SENSITIVITY_MARGIN_DB, sineLevelDb } from '../core/levels';
import type { Board } from '../core/model';
import { unpack } from '../core/register';
import { CtcssListener, DcsListener } from '../core/sub-audio';
import { Switched } from '../core/switched';
import { toneDetector } from '../core/tone-detector';
import { dcsWordOf } from './dcs-word';
import { type Flag, REGISTERS, UNRECOGNISED_TONE } from './registers';
import { mx828, txHzOf } from './words';

const { SIGNALING_CONTROL, SIGNALING_SET_UP, CTCSS_TX_FAST_RX_FREQUENCY, RX_TONE_PROGRAM, STATUS } = REGISTERS;

// Section 6.1.3. The times are chosen to give its typical response and de-response.
const minLevelDb = amplitudeToDb(MX_REFERENCE) - 26 - SENSITIVITY_MARGIN_DB;
const DCS_MIN_LEVEL_DB = sineLevelDb(58 / 2 / Math.SQRT2, 5) - SENSITIVITY_MARGIN_DB;
const SELCALL = { minHz: 625, maxHz: 3000, minLevelDb, windowMs: 10, confirmMs: 3, dropoutMs: 14 };
const FAST_DETECT = { minHz: 60, maxHz: 255, minLevelDb, windowMs: 40, confirmMs: 8, dropoutMs: 60, hastyAtFirst: true };
const FAST_PREDICTIVE = { ...FAST_DETECT, windowMs: 27, confirmMs: 3, hasty: true };
const PREDICTIVE_BANDWIDTH_HZ = 40;
const CTCSS_HOLD_MS = 90;

/** The tone decoder, the fast detector and the DCS decoder. */
export class Receiver {
  readonly status = unpack(STATUS, 0);
  private readonly tones = new Array<number>(UNRECOGNISED_TONE).fill(0);
  private readonly decoder = new Switched<ToneDetector | CtcssListener>();
  private readonly fast = new Switched<ToneDetector>();
  private readonly dcs = new Switched<DcsListener>();
  private tonesHz: readonly number[] = [];

  constructor(private readonly board: Board, private readonly latches: Latches, private readonly raise: (flag: Flag) => void) {}

  program(word: number): void {
    const { TONE_ADDRESS } = unpack(RX_TONE_PROGRAM, word);
    if (TONE_ADDRESS === UNRECOGNISED_TONE) this.board.warn('4.4.11', 'tones have addresses $0 to $E');
    else this.tones[TONE_ADDRESS] = word;
  }

  configure(): void {
    const { board, latches, status } = this;
    const { TONE_DECODER_ENABLE, CTCSS_FAST_DETECT_ENABLE, DCS_RX_ENABLE } = latches.of(SIGNALING_CONTROL);
    const { DECODE_SELCALL, PREDICTIVE } = latches.of(SIGNALING_SET_UP);
    const pattern = dcsWordOf(latches);
    this.tonesHz = this.tones.map((word) => mx828.rxHz(word, { crystalHz: board.crystalHz, subAudio: !DECODE_SELCALL }));
    if (this.decoder.update(TONE_DECODER_ENABLE, () => this.newDecoder(DECODE_SELCALL), DECODE_SELCALL)) status.TONE_DECODE = 0;
    if (this.decoder.part instanceof CtcssListener) this.decoder.part.listenFor(this.tonesHz, this.tolerancePercent);
    if (this.fast.update(CTCSS_FAST_DETECT_ENABLE, () => this.newFastDetector(PREDICTIVE), PREDICTIVE)) {
      status.CTCSS_FAST_TONE = 0;
    }
    const newDcs = (): DcsListener =>
      new DcsListener(board, {
        ...pattern, minLevelDb: DCS_MIN_LEVEL_DB, holdMs: 0, onChange: (present) => this.show('DCS_DECODE', present, 'DCS_IRQ'),
      });
    if (this.dcs.update(DCS_RX_ENABLE, newDcs, pattern.word, pattern.bits)) status.DCS_DECODE = 0;
  }

  push(samples: Float32Array): void {
    this.decoder.part?.push(samples);
    this.fast.part?.push(samples);
    this.dcs.part?.push(samples);
  }

  private get tolerancePercent(): number {
    return tolerancePercent(this.latches.of(SIGNALING_SET_UP).BANDWIDTH);
  }

  private newDecoder(selcall: number): ToneDetector | CtcssListener {
    const onChange = (address: number | undefined): void => this.hear(address);
    if (!selcall) return new CtcssListener(this.board, { minLevelDb, holdMs: CTCSS_HOLD_MS, onChange });
    return toneDetector(this.board, SELCALL, { match: (hz) => firstMatch(this.tonesHz, hz, this.tolerancePercent), onChange });
  }

  private newFastDetector(predictive: number): ToneDetector {
    const { crystalHz, speed } = this.board;
    const isWanted = (hz: number): boolean => {
      const wantedHz = txHzOf({ ...this.latches.of(CTCSS_TX_FAST_RX_FREQUENCY), NOTONE: 0 }, { crystalHz, subAudio: true });
      return Math.abs(hz - wantedHz) <= (speed * PREDICTIVE_BANDWIDTH_HZ) / 2;
    };
    return toneDetector(this.board, predictive ? FAST_PREDICTIVE : FAST_DETECT, {
      match: (hz) => Number(!predictive || isWanted(hz)),
      onChange: (wanted) => this.show('CTCSS_FAST_TONE', wanted === 1, 'CTCSS_FAST_IRQ'),
    });
  }

  /** Section 5.3: any change of state interrupts, so each tone of a gapless sequence does. */
  private hear(address: number | undefined): void {
    const tone = address === UNLISTED ? UNRECOGNISED_TONE : address ?? this.status.RX_TONE;
    if (tone !== this.status.RX_TONE) this.raise('TONE_IRQ');
    this.status.RX_TONE = tone;
    this.show('TONE_DECODE', address !== undefined, 'TONE_IRQ');
  }

  private show(bit: keyof Receiver['status'], present: boolean, flag: Flag): void {
    if (this.status[bit] !== Number(present)) this.raise(flag);
    this.status[bit] = Number(present);
  }
}
