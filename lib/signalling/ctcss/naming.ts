import { roundTo } from '../../dsp/levels';
import { TURN_OFF_HZ } from '../dcs/codes';
import { ALL_CALL_HZ, CTCSS_TONES, MAINTENANCE_HZ, TONE_RANGE } from './tones';

/** Steady lines that lie near a tone and are none: mains harmonics, and the preamble of 512 baud POCSAG. */
const IMPOSTORS_HZ = [60, 120, 150, 240, 256];
const STANDARD_HZ = [ALL_CALL_HZ, ...CTCSS_TONES];
const KNOWN_HZ = [...STANDARD_HZ, MAINTENANCE_HZ, TURN_OFF_HZ, ...IMPOSTORS_HZ];

/** The CMX883's recommended bandwidth will decode 1.1% off, and will not decode 2.4% off. */
const TOLERANCE = 0.012;
const REFUSED_BEYOND = 0.012;

/** The CMX883's encoder is within this. */
const ENCODER_ERROR = 0.003;

/** Tables differ by this much about one tone: 67.0 and 67.1. */
const SAME_TONE = 0.0025;

/** How far a neighbour's encoder is expected to lean this way. */
const LEAN = 0.001;

/** In the datasheets' noise, a neighbour then passes for a tone less than once in 30,000 calls. Other frequencies are rarer, so they need less margin. */
const NEIGHBOUR_SIGMAS = 4.8;
const STRANGER_SIGMAS = 3;

/** A nominal tone and the measurements that it takes in. */
export interface Slot {
  readonly hz: number;
  readonly lowHz: number;
  readonly highHz: number;
  readonly wanted: boolean;
  /** False for a frequency that is near no known tone. */
  readonly named: boolean;
}

/** Gives measured frequencies their names. A decoder that wants one tone still has to rule out its neighbours. */
export class ToneNames {
  private readonly wanted: readonly number[];
  private readonly known: readonly number[];
  private readonly tolerance: number;
  private readonly automatic: boolean;
  /** Within this of a wanted tone, no other name counts. */
  private readonly claimed: number;

  /** A tolerance that is given may take in neighbours, as a chip's does. */
  constructor(wanted: readonly number[] = STANDARD_HZ, tolerancePercent?: number) {
    this.automatic = tolerancePercent === undefined;
    this.tolerance = tolerancePercent === undefined ? TOLERANCE : tolerancePercent / 100;
    this.claimed = Math.max(SAME_TONE, (tolerancePercent ?? 0) / 100);
    this.wanted = wanted;
    this.known = [...wanted, ...KNOWN_HZ.filter((hz) => wanted.every((tone) => Math.abs(hz - tone) > this.claimed * tone))].sort((a, b) => a - b);
  }

  /** Whether a measurement is further off than an encoder in good order would be, with no tolerance given to excuse it. */
  isOffTune({ hz }: Slot, measuredHz: number, errorHz: number): boolean {
    return this.automatic && Math.abs(measuredHz - hz) > ENCODER_ERROR * hz + 2.2 * errorHz;
  }

  /**
   * Undefined while the measurement leaves it open. `errorHz` is its standard deviation if the onset is right, and
   * `sigmasFrom` is the costlier distance from another frequency with any onset.
   */
  name(measuredHz: number, errorHz: number, sigmasFrom: (hz: number) => number): Slot | undefined {
    const { known, tolerance } = this;
    const claimants = this.wanted.filter((tone) => Math.abs(tone - measuredHz) <= this.claimed * tone);
    const hz = (claimants.length ? claimants : known).reduce((best, each) => (Math.abs(each - measuredHz) < Math.abs(best - measuredHz) ? each : best));
    const offHz = Math.abs(measuredHz - hz);
    if (offHz > tolerance * hz) {
      if (offHz - tolerance * hz < STRANGER_SIGMAS * errorHz || measuredHz < 0.99 * TONE_RANGE.min || measuredHz > 1.01 * TONE_RANGE.max) return undefined;
      return { hz: roundTo(measuredHz, 1), lowHz: measuredHz * (1 - TOLERANCE), highHz: measuredHz * (1 + TOLERANCE), wanted: false, named: false };
    }
    const below = known[known.indexOf(hz) - 1] ?? 0;
    const above = known[known.lastIndexOf(hz) + 1] ?? Infinity;
    const clearOf = (rival: number): boolean => {
      const leaning = rival + Math.sign(hz - rival) * LEAN * hz;
      const needed = IMPOSTORS_HZ.includes(rival) ? STRANGER_SIGMAS : NEIGHBOUR_SIGMAS;
      const sigmas = Math.abs(leaning - measuredHz) / errorHz;
      return sigmas > 3 * needed || (sigmas > 0.8 * needed && sigmasFrom(leaning) >= needed);
    };
    if (!clearOf(below) || !clearOf(above) || (tolerance + REFUSED_BEYOND) * hz - offHz < STRANGER_SIGMAS * errorHz) return undefined;
    const wanted = this.wanted.includes(hz);
    const reachHz = (rival: number): number =>
      Math.min(tolerance * hz, Math.max(Math.abs(rival - hz) / 2, wanted && !this.wanted.includes(rival) ? this.claimed * hz : 0));
    return { hz, lowHz: hz - reachHz(below), highHz: hz + reachHz(above), wanted, named: true };
  }
}
