import { CORE_RATE, msToSamples } from '../../dsp/blocks';
import { CtcssDecoder } from '../ctcss/decoder';
import type { XtcssDecodeSettings } from './fields';
import { MAINTENANCE_HZ, type XtcssCall } from './word';

/** Time for a weak maintenance tone to be found after the four tones. */
const ACQUIRE_SAMPLES = msToSamples(1000);

/**
 * A change in the maintenance tone counts only once any word beside it has been read. So an end of message is not first
 * reported as a fade, and a lost call does not resume on the tone of the next one. In tone lengths: by when such a word
 * would have been noticed, and by when it would have been read even with speech against it.
 */
const WAIT_TONES = { least: 4, most: 16 };

/** A word is first noticed this many tone lengths before the maintenance tone that follows it. Voice after a fade comes later. */
const LEAD_TONES = { least: 0.5, most: 4.5 };

/** Follows one call by its maintenance tone, through fades, until it times out. Times are samples since its four tones were read. */
export class CallInProgress {
  lost = false;
  hasTone = false;
  private readonly maintenance?: CtcssDecoder;
  private position = 0;
  /** Since when the maintenance tone has disagreed with `lost`. */
  private changedAt?: number;
  private timeoutAt = Infinity;
  /** The latest time during which a word was pending. */
  private readonly tonesSeen = { from: -Infinity, to: -Infinity };
  private followsTones = false;

  constructor(readonly call: XtcssCall, private readonly toneLength: number, private readonly settings: XtcssDecodeSettings) {
    const { holdMs, floorDb, ignoreMaintenance, callSeconds } = settings;
    if (ignoreMaintenance) {
      this.timeoutAt = msToSamples(1000 * callSeconds);
    } else {
      // A fade can bring the tone back in any phase, and XTCSS has no reverse burst.
      this.maintenance = new CtcssDecoder({ tone: [MAINTENANCE_HZ], holdMs, floorDb, reverseBurst: false });
      this.changedAt = ACQUIRE_SAMPLES - WAIT_TONES.least * toneLength;
    }
  }

  /** `wordPending`: in-band tones have been noticed that may turn out to be a word. */
  follow(block: Float32Array, wordPending: boolean): 'lost' | 'resumed' | 'timeout' | 'changed' | undefined {
    const { tonesSeen, toneLength } = this;
    if (wordPending && tonesSeen.to !== this.position) tonesSeen.from = this.position;
    const now = (this.position += block.length);
    if (wordPending) tonesSeen.to = now;
    for (const { state, start = 0 } of this.maintenance?.push(block) ?? []) {
      this.hasTone = state === 'on';
      this.changedAt = this.hasTone === this.lost ? now : undefined;
      const lead = (start * CORE_RATE - tonesSeen.from) / toneLength;
      this.followsTones = this.hasTone && lead > LEAD_TONES.least && lead < LEAD_TONES.most;
    }

    if (this.changedAt === undefined) return now >= this.timeoutAt ? 'timeout' : undefined;
    if (now - this.changedAt < toneLength * (wordPending ? WAIT_TONES.most : WAIT_TONES.least)) return undefined;
    // A maintenance tone that starts right behind other tones is a new call's, even if they could not be read.
    if (this.followsTones) return 'changed';
    this.changedAt = undefined;
    this.lost = !this.lost;
    this.timeoutAt = this.lost ? now + msToSamples(1000 * this.settings.fadeSeconds) : Infinity;
    return this.lost ? 'lost' : 'resumed';
  }
}
