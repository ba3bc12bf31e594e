import { quote } from '../settings/values';

export const SAMPLE_RATES = { min: 8000, max: 192000, unit: 'Hz', integer: true } as const;

export function checkSampleRate(rate: unknown): number {
  if (typeof rate !== 'number' || !Number.isInteger(rate) || rate < SAMPLE_RATES.min || rate > SAMPLE_RATES.max) {
    throw new Error(`the sample rate must be a whole number from ${SAMPLE_RATES.min} to ${SAMPLE_RATES.max} Hz, not ${quote(rate)}`);
  }
  return rate;
}
