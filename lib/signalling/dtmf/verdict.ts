import type { Inspection } from './inspection';
import { offsetFrom } from './sighting';
import { COLUMN_HZ, ROW_HZ } from './table';

/** Midway between the 1.5% that a receiver must take and the 3.5% that it must refuse. */
const MAX_OFFSET = 0.025;

/** `lead` is the tones' envelope just before they began, as a share of their level. */
export function isKey(seen: Inspection, lead: number): boolean {
  const offset = Math.max(Math.abs(offsetFrom(seen.lowHz, ROW_HZ)), Math.abs(offsetFrom(seen.highHz, COLUMN_HZ)));
  if (offset > MAX_OFFSET || seen.twistDb < -11 || seen.twistDb > 10 || seen.weakerOverNoise < 8 || seen.bothOverNoise < 30) return false;
  if (lead > 0.4 || seen.smear > 0.2) return false;
  return seen.thirdOverNoise < 10 || (seen.thirdDb < -12 && seen.productDb < -8);
}
