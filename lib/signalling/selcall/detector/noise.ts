import { GROUP_BINS } from '../../../dsp/kernels/groups';
import { clamp } from '../../../dsp/statistics';
import { BAND_HZ } from './geometry';

const REACH_GROUPS = 3;

/** A tone can fill two groups, and must not be the median. */
const MIN_REACH_GROUPS = 2;

const sorted = new Float32Array(2 * REACH_GROUPS + 1);

/** The groups of bins that lie in the band. */
export interface GroupRange {
  readonly first: number;
  readonly last: number;
}

export function groupsInBand(binHz: number): GroupRange {
  const groupOf = (hz: number): number => Math.floor(hz / binHz / GROUP_BINS);
  return { first: Math.max(1, groupOf(BAND_HZ.low)), last: groupOf(BAND_HZ.high) };
}

/** The noise in one bin of a group: the median of the groups around it, which a tone does not move. The summary begins at `start`. */
export function noiseAround(summary: Float32Array, group: number, { first, last }: GroupRange, start = 0): number {
  // As far to one side as to the other where the band allows, so that sloping noise is not misjudged.
  const centre = clamp(group, first + MIN_REACH_GROUPS, last - MIN_REACH_GROUPS);
  const reach = Math.min(REACH_GROUPS, centre - first, last - centre);
  const from = centre - reach;
  const count = 2 * reach + 1;
  for (let filled = 0; filled < count; filled++) {
    const value = summary[start + 2 * (from + filled)];
    let at = filled;
    for (; at > 0 && sorted[at - 1] > value; at--) sorted[at] = sorted[at - 1];
    sorted[at] = value;
  }
  return sorted[count >> 1] / GROUP_BINS;
}
