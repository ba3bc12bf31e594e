/** The mean of a power spectrum between two frequencies. */
export function meanPower(power: Float32Array, sampleRate: number, fromHz: number, toHz: number): number {
  const binsPerHz = (2 * power.length) / sampleRate;
  const first = Math.round(fromHz * binsPerHz);
  const last = Math.round(toHz * binsPerHz);
  let sum = 0;
  for (let bin = first; bin <= last; bin++) sum += power[bin];
  return sum / (last - first + 1);
}
