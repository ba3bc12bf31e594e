import { amplitudeToDb } from '../../dsp/levels';

/** The peak of a sine of so many millivolts RMS, in samples, where 1.0 is half the supply. */
function sineAmplitude(millivolts: number, supplyVolts: number): number {
  return (Math.SQRT2 * millivolts) / (500 * supplyVolts);
}

export function sineLevelDb(millivolts: number, supplyVolts: number): number {
  return amplitudeToDb(sineAmplitude(millivolts, supplyVolts));
}

/** The 0 dB of the MX803A and MX828: 308 mV at 5 V. */
export const MX_REFERENCE = sineAmplitude(308, 5);

/** A datasheet's sensitivity is a level that decodes, so the threshold lies this far under it. */
export const SENSITIVITY_MARGIN_DB = 3;
