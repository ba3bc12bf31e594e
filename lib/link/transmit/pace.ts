/** Three frames of 20 ms, less a little jitter: the fewest that show a rhythm. */
const MIN_SPAN_MS = 35;

/**
 * Whether audio is arriving as it happens, judged from how much came before the latest piece and how long that took.
 * The allowance grows with time, so a source that delivers in lumps, or began with a burst, is recognised a little later.
 */
export function arrivesLive(audioMs: number, spanMs: number): boolean {
  const leadMs = audioMs - spanMs;
  return spanMs >= MIN_SPAN_MS && leadMs <= 15 + spanMs / 2 && leadMs >= -(30 + spanMs / 4);
}
