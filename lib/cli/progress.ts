/** A file that takes less than this gets no bar. */
const QUIET_MS = 500;
const REDRAW_MS = 100;
const BAR_COLUMNS = 24;

export function clockTime(seconds: number, decimals = 0): string {
  const rounded = Number(seconds.toFixed(decimals));
  const [hours, minutes] = [Math.floor(rounded / 3600), Math.floor(rounded / 60) % 60];
  return `${hours}:${String(minutes).padStart(2, '0')}:${(rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0')}`;
}

/** One line at the bottom of a terminal. It draws nothing anywhere else. */
export class ProgressBar {
  private due = performance.now() + QUIET_MS;
  private drawn = false;

  constructor(private readonly terminal: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>) {}

  /** `share` is of the file, where that is known, and `seconds` is the audio decoded. */
  show(share: number | undefined, seconds: number): void {
    if (!this.terminal.isTTY || performance.now() < this.due) return;
    this.due = performance.now() + REDRAW_MS;
    const done = Math.min(1, share ?? 0);
    const bar = share === undefined ? '' : `[${'#'.repeat(Math.round(done * BAR_COLUMNS)).padEnd(BAR_COLUMNS, '-')}] ${Math.floor(100 * done)}% `;
    this.terminal.write(`\r${`${bar}${clockTime(seconds)}`.slice(0, (this.terminal.columns || 80) - 1)}\x1b[K`);
    this.drawn = true;
  }

  /** Call before printing anything else. */
  clear(): void {
    if (this.drawn) this.terminal.write('\r\x1b[K');
    this.drawn = false;
  }
}
