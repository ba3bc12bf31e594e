/** Whether a frequency is a harmonic of 50 or 60 Hz. */
export function isMains(hz: number, withinHz: number): boolean {
  return Math.abs(hz - 50 * Math.round(hz / 50)) <= withinHz || Math.abs(hz - 60 * Math.round(hz / 60)) <= withinHz;
}
