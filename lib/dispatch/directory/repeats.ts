/** Past this, the oldest call is forgotten early, which at worst alerts twice. */
const MAX_REMEMBERED = 50_000;

/** Lets each call through once in a window. The window runs from the alert, so a call that keeps coming alerts again. */
export class RepeatFilter {
  private readonly alerted = new Map<string, number>();

  constructor(private readonly windowMs: number) {}

  /** Two receivers' clocks differ, so the second report of a call may bear the earlier time. */
  isNew(key: string, timeMs: number): boolean {
    if (Math.abs(timeMs - (this.alerted.get(key) ?? -Infinity)) < this.windowMs) return false;
    this.alerted.delete(key);
    this.alerted.set(key, timeMs);
    if (this.alerted.size > MAX_REMEMBERED) this.alerted.delete(this.alerted.keys().next().value as string);
    return true;
  }
}
