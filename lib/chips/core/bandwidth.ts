/** The MX828's Table 9 and the CMX883's sections 1.6.20.2 and 3: will decode and will not decode, in percent, by setting. */
const BANDWIDTHS: Readonly<Record<number, readonly [willDecode: number, willNot: number]>> = {
  6: [0.5, 1.8], 7: [0.8, 2.1], 8: [1.1, 2.4], 9: [1.3, 2.7], 10: [1.6, 2.9],
  11: [1.8, 3.2], 12: [2.0, 3.5], 13: [2.2, 3.7], 14: [2.5, 4.0], 15: [2.7, 4.2],
};

/** Midway between the two. Settings below the tables act as the narrowest. */
export function tolerancePercent(setting: number): number {
  const [willDecode, willNot] = BANDWIDTHS[setting] ?? BANDWIDTHS[6];
  return (willDecode + willNot) / 2;
}
