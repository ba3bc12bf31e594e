import { LevelMonitor, toCounts } from '../../signalling/vox/level-monitor';
import type { Context } from './context';
import { REGISTERS } from './registers';

const { AUXILIARY_ADC_THRESHOLDS, AUXILIARY_ADC_CONTROL } = REGISTERS;

/** Section 1.6.6: 20.8 microseconds a step. */
const CONVERSIONS_A_SECOND = 48_000;

/** The signal monitor of section 1.5.2, from the time that it is enabled. */
export class AuxAdc {
  private readonly monitor = new LevelMonitor(0, 0);
  private samplesToGo = 0;

  constructor(private readonly context: Context, private readonly onData: (counts: number) => void) {}

  /** Returns the first sample that was over the high threshold, if any was. */
  run(input: Float32Array): number | undefined {
    const { monitor, context: { board, latches } } = this;
    const steps = Math.max(1, latches.of(AUXILIARY_ADC_CONTROL).CONVERSION_INTERVAL);
    const interval = Math.max(1, (steps * board.sampleRate) / CONVERSIONS_A_SECOND / board.speed);
    ({ HIGH: monitor.high, LOW: monitor.low } = latches.of(AUXILIARY_ADC_THRESHOLDS));
    let firstHigh: number | undefined;
    for (let i = 0; i < input.length; i++) {
      if (--this.samplesToGo > 0) continue;
      this.samplesToGo += interval;
      const counts = toCounts((input[i] + 1) / 2);
      const crossed = monitor.read(counts);
      this.onData(counts);
      if (crossed) this.context.raise(crossed === 'high' ? 'AUX_ADC_MONITOR_HIGH' : 'AUX_ADC_MONITOR_LOW');
      if (monitor.zone === 'high') firstHigh ??= i;
    }
    return firstHigh;
  }
}
