// Whether two tones are a key or two harmonics of a voice. No one sign settles it, since real keys also come noisy,
// distorted, off frequency or with speech over them. But a voice shows several signs at once, so they are added up.
// The weights are a logistic regression, of 19 hours of speech and music against keys under 14 kinds of impairment.
import { powerToDb } from '../../dsp/levels';
import { clamp } from '../../dsp/statistics';
import type { Inspection } from './inspection';
import { offsetFrom } from './sighting';
import { COLUMN_HZ, ROW_HZ } from './table';

export interface Context {
  /** The tones' envelope just before they began, as a share of their level. */
  readonly lead: number;
  /** The same just after they ended, or undefined while they still sound. */
  readonly trail?: number;
  /** A key about as loud has just ended. */
  readonly inRow: boolean;
}

/** Between the 1.5% that a receiver must take and the 3.5% that it must refuse. */
const MAX_OFFSET_PERCENT = 2.4;

/** Missing emphasis gives 8 dB, and clipping adds to it. */
const MAX_TWIST_DB = 12;

/** Over the noise in a bin. Noise alone seldom gets even this far. */
const LEAST_WEAKER = 7;
const LEAST_BOTH = 27;

/** Beyond this lead, the tones swelled out of other sound. */
const MAX_LEAD = 0.65;

/** None of that speech and music raised less than 52. */
const MAX_DOUBT = 50;

/** Keys come in rows, so one that follows another is likelier. */
const IN_ROW_CREDIT = 6;

function within(value: number, most: number): number {
  return clamp(value, 0, most);
}

/** A wrong clock moves both tones alike, whereas harmonics seldom have a key's ratio. A pure pair may be further off. */
function doubtOfTuning({ thirdDb }: Inspection, low: number, high: number): number {
  const offset = Math.max(Math.abs(low), Math.abs(high));
  return 9 * within(Math.abs(low - high), 2) + 11 * within(offset - 1.6, 1) + 0.9 * offset * within(thirdDb + 24, 10);
}

/** A key is switched on and off, and steady in between. Most counts what noise cannot explain. */
function doubtOfShape({ weakerOverNoise, smear }: Inspection, { lead, trail }: Context): number {
  const beyondNoise = (envelope: number): number => Math.sqrt(within(envelope * envelope - 2.5 / weakerOverNoise, 0.16));
  return 31 * beyondNoise(lead) + 11 * within(lead - 0.08, 0.12)
    + (trail === undefined ? 11 : 20 * beyondNoise(trail) + 20 * within(trail - 0.1, 0.12))
    + 43 * within(smear - 0.5 / Math.sqrt(weakerOverNoise), 0.3) + 155 * within(smear - 0.02, 0.04);
}

/** A voice brings its other harmonics with it. */
function doubtOfCompany(seen: Inspection): number {
  const thirdOverNoiseDb = powerToDb(seen.thirdOverNoise);
  const harmonicsDb = powerToDb(seen.harmonicsOverNoise);
  // Not fitted: an instrument can hold a note more steadily than any of that speech, and then only this tells.
  const heldNote = 2.5 * Math.min(within(harmonicsDb - 10, 8), within(harmonicsDb - powerToDb(seen.bothOverNoise) + 23, 8));
  // Nor is this. A keypad keeps its harmonics 20 dB down, and two notes of a chord do not.
  const chord = 2.6 * within(seen.octaveDb + 24, 13);
  return heldNote + chord + Math.min(within(seen.thirdDb + 20, 20), 3 * within(thirdOverNoiseDb - 8, 9))
    + 0.85 * Math.min(within(seen.productDb + 9, 12), 3 * within(thirdOverNoiseDb - 6, 9))
    + 1.05 * within(harmonicsDb - 2, 8)
    + 0.47 * within(seen.newSoundDb + 15, 18);
}

/** The shorter, weaker and more unequal the tones, the less the other signs can show. */
function doubtOfEvidence({ ms, bothOverNoise, twistDb }: Inspection): number {
  const overNoiseDb = powerToDb(bothOverNoise);
  return 9.3 * within(Math.log2(96 / ms), 2) + 1.73 * within(24 - overNoiseDb, 10)
    + within(Math.abs(twistDb) - 3, 9) * (1.4 + 0.86 * within(30 - overNoiseDb, 10));
}

export function isKey(seen: Inspection, context: Context): boolean {
  const low = 100 * offsetFrom(seen.lowHz, ROW_HZ);
  const high = 100 * offsetFrom(seen.highHz, COLUMN_HZ);
  if (Math.max(Math.abs(low), Math.abs(high)) > MAX_OFFSET_PERCENT || Math.abs(seen.twistDb) > MAX_TWIST_DB) return false;
  if (seen.weakerOverNoise < LEAST_WEAKER || seen.bothOverNoise < LEAST_BOTH || context.lead > MAX_LEAD) return false;
  const doubt = doubtOfTuning(seen, low, high) + doubtOfShape(seen, context) + doubtOfCompany(seen) + doubtOfEvidence(seen);
  return doubt < MAX_DOUBT + (context.inRow ? IN_ROW_CREDIT : 0);
}
