// The project's CTCSS and DCS decoders, as the chips use them.
import { CORE_RATE, type Processor, msToSamples } from '../../dsp/blocks';
import { convertRate } from '../../dsp/resampler';
import { CtcssDecoder } from '../../signalling/ctcss/decoder';
import type { CtcssEvent } from '../../signalling/ctcss/event';
import { TONE_RANGE } from '../../signalling/ctcss/tones';
import { dcsPattern } from '../../signalling/dcs/codes';
import { DcsDecoder } from '../../signalling/dcs/decoder';
import { UNLISTED, firstMatch } from '../../signalling/tone-meter/detector';
import type { Board } from './model';

interface Settings<State> {
  readonly minLevelDb: number;
  readonly holdMs: number;
  onChange(state: State): void;
}

/** The decoder distrusts a tone that was there from the start, as hum would be. To a chip just enabled, every tone is new. */
const LEAD_IN = new Float32Array(msToSamples(200, CORE_RATE));

/** Says which of a list of tones is sounding: its place, UNLISTED for another, or nothing for none. */
export class CtcssListener {
  private readonly converter: Processor;
  private decoder?: CtcssDecoder;
  private list = { hz: [0], tolerancePercent: 0 };
  private listChanged = false;
  private heard?: CtcssEvent;
  private place?: number;

  constructor(private readonly board: Board, private readonly settings: Settings<number | undefined>) {
    this.converter = convertRate(board.sampleRate, board.coreRate);
  }

  /** A frequency of 0 marks an unused place. Of two tones that lie within a bandwidth, the first wins. */
  listenFor(tonesHz: readonly number[], tolerancePercent: number): void {
    const list = { hz: tonesHz.map((hz) => hz / this.board.speed), tolerancePercent };
    if (list.hz.join() === this.list.hz.join() && tolerancePercent === this.list.tolerancePercent) return;
    this.list = list;
    this.listChanged = true;
    this.report();
  }

  push(samples: Float32Array): void {
    // A tone that is being followed is not dropped for the sake of a new list.
    if (!this.decoder || (this.listChanged && !this.heard)) this.decoder = this.newDecoder();
    const last = this.decoder.push(this.converter.process(samples)).at(-1);
    if (!last) return;
    this.heard = last.state === 'on' ? last : undefined;
    this.report();
  }

  private newDecoder(): CtcssDecoder {
    const { hz: tonesHz, tolerancePercent } = this.list;
    const inRange = (hz: number): boolean => hz > 0.99 * TONE_RANGE.min && hz < 1.01 * TONE_RANGE.max;
    const tone = tonesHz.filter((hz, place) => inRange(hz) && firstMatch(tonesHz, hz, tolerancePercent) === place);
    const decoder = new CtcssDecoder({
      tone, tolerancePercent, others: true, hasty: true, floorDb: this.settings.minLevelDb, holdMs: this.settings.holdMs,
    });
    decoder.push(LEAD_IN);
    this.listChanged = false;
    return decoder;
  }

  private report(): void {
    const { heard, list: { hz: tonesHz, tolerancePercent } } = this;
    const named = heard && tonesHz.indexOf(heard.hz);
    const place = heard && named === UNLISTED ? firstMatch(tonesHz, heard.measuredHz ?? heard.hz, tolerancePercent) : named;
    if (place !== this.place) this.settings.onChange((this.place = place));
  }
}

/** Says whether one word is being received, with three errors at most. */
export class DcsListener {
  private readonly converter: Processor;
  private readonly decoder: DcsDecoder;

  constructor(board: Board, private readonly settings: Settings<boolean> & { readonly word: number; readonly bits: 23 | 24 }) {
    const { word, bits, minLevelDb, holdMs } = settings;
    this.converter = convertRate(board.sampleRate, board.coreRate);
    this.decoder = new DcsDecoder({ code: dcsPattern(word, bits), maxBitErrors: 3, floorDb: minLevelDb, holdMs });
  }

  push(samples: Float32Array): void {
    for (const { state } of this.decoder.push(this.converter.process(samples))) this.settings.onChange(state === 'on');
  }
}
