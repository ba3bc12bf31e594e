import { msToSamples } from '../../dsp/blocks';
import { amplitudeToDb, roundTo } from '../../dsp/levels';
import { toSeconds } from '../event';
import type { VoxEvent } from './event';
import { type VoxSettings, thresholdsOf } from './fields';
import { LevelMonitor, MAX_COUNTS } from './level-monitor';

/** Attack and hang over the level monitor. A level holds until the next is read, and times are in samples. */
export class VoxSwitch {
  on = false;
  private readonly monitor = new LevelMonitor(0, 0);
  private level = NaN;
  private crossedAt = 0;

  constructor(private settings: VoxSettings) {
    this.retune(settings, 0);
  }

  /** Changes the thresholds and times without closing, and judges the held level, or a new one, against them. */
  retune(settings: VoxSettings, now: number, level = this.level): void {
    Object.assign(this.monitor, thresholdsOf(settings));
    this.settings = settings;
    this.read(level, now);
  }

  /** `level` is in the unit of the thresholds. */
  read(level: number, from: number): void {
    this.level = level;
    if (this.monitor.read(level)) this.crossedAt = from;
  }

  /** When the switch will turn over if the level stays where it is, or Infinity. */
  get dueAt(): number {
    if (this.monitor.zone !== (this.on ? 'low' : 'high')) return Infinity;
    return this.crossedAt + msToSamples(this.on ? this.settings.hangMs : this.settings.attackMs);
  }

  advance(now: number): VoxEvent | undefined {
    if (now < this.dueAt) return undefined;
    return this.turn(now, this.on ? { reason: 'quiet' } : { start: toSeconds(this.crossedAt) });
  }

  end(now: number): VoxEvent | undefined {
    return this.on ? this.turn(now, { reason: 'end' }) : undefined;
  }

  private turn(now: number, detail: Pick<VoxEvent, 'reason' | 'start'>): VoxEvent {
    const { level } = this;
    this.on = !this.on;
    const measured = this.settings.unit === 'db'
      ? { levelDb: roundTo(level, 1) }
      : { levelDb: roundTo(amplitudeToDb(level / (MAX_COUNTS + 1)), 1), counts: level };
    return { type: 'vox', state: this.on ? 'on' : 'off', at: toSeconds(now), ...detail, ...measured };
  }
}
