// Tones, code plans and timings, from Midian Electronics' tone signalling charts.

export const PAGE_TONES = { min: 280, max: 3500, unit: 'Hz' } as const;

/** Tone groups by name; a digit picks a tone from one. The order within A, B and Z is assumed from the chart's rows. */
export const QUICK_CALL_GROUPS: Readonly<Record<string, readonly number[]>> = {
  1: [330.5, 349, 368.5, 389, 410.8, 433.7, 457.9, 483.5, 510.5, 539],
  2: [569.1, 600.9, 634.5, 669.9, 707.3, 746.8, 788.5, 832.5, 879, 928.1],
  3: [1092.4, 288.5, 296.5, 304.7, 313, 953.7, 979.9, 1006.9, 1034.7, 1063.2],
  4: [321.7, 339.6, 358.6, 378.6, 399.8, 422.1, 445.7, 470.5, 496.8, 524.6],
  5: [553.9, 584.8, 617.4, 651.9, 688.3, 726.8, 767.4, 810.2, 855.5, 903.2],
  6: [1122.5, 1153.4, 1185.2, 1217.8, 1251.4, 1285.8, 1321.2, 1357.6, 1395, 1433.4],
  A: [358.9, 398.1, 441.6, 489.8, 543.3, 602.6, 668.3, 741.3, 822.2, 912],
  B: [371.5, 412.1, 457.1, 507, 562.3, 623.7, 691.8, 767.4, 851.1, 944.1],
  Z: [346.7, 384.6, 426.6, 473.2, 524.8, 582.1, 645.7, 716.1, 794.3, 881],
};

/** For each first digit of a code, the groups of tones A and B. */
export const GENERAL_PLAN = { digits: '1234567890A', groups: '11 22 12 44 55 21 45 54 24 42 33' };

/** The same, for first digits 1 to 9, in each lettered plan. */
export const EXTENDED_PLANS = {
  B: '11 22 33 12 13 21 31 23 32',
  C: '11 22 12 44 14 21 41 24 42',
  D: '11 22 12 15 55 21 51 25 52',
  E: '11 22 12 21 16 66 61 26 62',
  F: '11 13 33 44 31 14 41 34 43',
  G: '11 13 33 31 55 15 51 35 53',
  H: '11 13 33 31 16 66 61 36 63',
  J: '11 14 41 44 55 15 45 54 51',
  K: '11 14 41 44 16 66 61 46 64',
  L: '11 15 51 16 55 66 61 56 65',
  M: '23 22 33 44 32 24 42 34 43',
  N: '23 22 33 32 55 25 52 35 53',
  P: '23 22 33 32 26 66 62 36 63',
  Q: '24 22 42 44 55 25 45 54 52',
  R: '24 22 42 44 26 66 62 46 64',
  S: '25 22 52 26 55 66 62 56 65',
  T: '34 43 33 44 55 35 45 54 53',
  U: '34 43 33 44 36 66 63 46 64',
  V: '35 53 33 36 55 66 63 56 65',
  W: '46 64 56 44 55 66 45 54 65',
  Y: 'AA BB ZZ AB AZ BA ZA BZ ZB',
};

export const GE_GROUPS: Readonly<Record<string, readonly number[]>> = {
  A: [682.5, 592.5, 757.5, 802.5, 847.5, 892.5, 937.5, 547.5, 727.5, 637.5],
  B: [652.5, 607.5, 787.5, 832.5, 877.5, 922.5, 967.5, 517.5, 562.5, 697.5],
  C: [667.5, 712.5, 772.5, 817.5, 862.5, 907.5, 952.5, 532.5, 577.5, 622.5],
};

export const GE_PLAN = { digits: '012345678', groups: 'AA BA BB AB CC CA CB AC BC' };

/** Assumed to stand in for tone A where both tones would be the same. */
export const GE_DIAGONAL_HZ = 742.5;

export interface Timing {
  readonly aMs: number;
  readonly gapMs: number;
  readonly bMs: number;
  /** A group call, or a single-tone page. */
  readonly longMs: number;
}

export const TIMINGS = {
  'qc2': { label: 'Quick Call II', aMs: 1000, gapMs: 0, bMs: 3000, longMs: 8000 },
  'qc2-tone-only': { label: 'Quick Call II tone only', aMs: 400, gapMs: 0, bMs: 800, longMs: 8000 },
  'qc2-battery-saver': { label: 'Quick Call II battery saver', aMs: 2700, gapMs: 0, bMs: 800, longMs: 8000 },
  'ge': { label: 'GE Type 99', aMs: 1000, gapMs: 0, bMs: 1500, longMs: 8000 },
  'reach-slow': { label: 'Reach slow', aMs: 2000, gapMs: 25, bMs: 700, longMs: 5000 },
  'reach-fast': { label: 'Reach fast', aMs: 150, gapMs: 25, bMs: 150, longMs: 5000 },
  'plectron-slow': { label: 'Plectron slow', aMs: 3000, gapMs: 0, bMs: 250, longMs: 3000 },
  'plectron-fast': { label: 'Plectron fast', aMs: 750, gapMs: 0, bMs: 250, longMs: 3000 },
} as const satisfies Record<string, Timing & { label: string }>;

export type TimingName = keyof typeof TIMINGS;
