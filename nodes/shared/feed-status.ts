import { levelOf } from '../../lib/dsp/levels';
import type { StatusLine } from './status';

const SILENT_BELOW_DB = -70;

/** Sweeps without sound before a feed counts as silent: longer than a pause for breath. */
const SILENT_SWEEPS = 8;

/** Sweeps for which a new event stands alone, in green. */
const FRESH_SWEEPS = 12;

/** The status of a node that takes audio: the last thing that happened, and whether its feed has sound, silence or no data. */
export class FeedStatus {
  private last = '';
  private warning?: string;
  private streams = 0;
  private freshSweeps = 0;
  private quietSweeps = 0;

  constructor(private readonly line: StatusLine) {
    this.show();
  }

  /** Something happened: "12345". */
  report(topic: string, text: string): void {
    this.last = topic && this.streams > 1 ? `${topic}: ${text}` : text;
    this.freshSweeps = FRESH_SWEEPS;
    this.show();
  }

  /** Something is wrong with the feed, until this is called without text or the feed ends. */
  warn(text: string | undefined): void {
    this.warning = text;
    this.show();
  }

  /** Measuring stops at the first sound of each sweep, so a busy node hardly pays for it. */
  hear(samples: Float32Array): void {
    if (this.quietSweeps > 0 && levelOf(samples) > SILENT_BELOW_DB) this.quietSweeps = 0;
  }

  count(streams: number): void {
    if (!this.streams) this.quietSweeps = 1;
    if (!streams) this.warning = undefined;
    this.streams = streams;
    this.show();
  }

  sweep(): void {
    this.freshSweeps--;
    this.show();
    this.quietSweeps++;
  }

  private show(): void {
    const { line, last } = this;
    const after = (state: string): string => (last ? `${last} · ${state}` : state);
    if (!this.streams) line.show('grey', 'ring', after('no data'));
    else if (this.freshSweeps > 0) line.show('green', 'dot', last);
    else if (this.warning) line.show('yellow', 'ring', after(this.warning));
    else if (this.quietSweeps >= SILENT_SWEEPS) line.show('blue', 'ring', after('silence'));
    else line.show('blue', 'dot', after('audio'));
  }
}
