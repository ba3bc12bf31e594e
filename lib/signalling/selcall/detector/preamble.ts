import { CORE_RATE, msToSamples } from '../../../dsp/blocks';
import type { History } from '../../../dsp/buffers';
import { analyser } from '../../../dsp/spectrum';
import { argMax } from '../../../dsp/statistics';
import { binWidthHz, offsetLimit } from './geometry';
import type { Sequence } from './judge';

const WINDOW_MS = 250;

/** Two windows that end this long before the address lie within a 690 ms preamble, whether its gap is 45 or 100 ms. */
const BEFORE_ADDRESS_MS = [130, 440];

/** The digit of the Motorola 5/6-tone preamble before a call, if there is one. Nothing before `oldest` is read. */
export function preambleOf({ set, start, amplitude }: Sequence, history: History, oldest: number): string | undefined {
  const long = analyser(msToSamples(WINDOW_MS), 4096, 0.2);
  const binOf = (hz: number): number => Math.round(Math.min(hz, CORE_RATE / 2) / binWidthHz(long));
  const [late, early] = BEFORE_ADDRESS_MS.map((ms) => {
    const to = Math.floor(start) - msToSamples(ms);
    if (to - long.length < oldest) return -1;
    const { power } = long.transform(history.slice(to - long.length, to));
    const peaks = set.hz.slice(0, 10).map((hz) => (hz ? power[argMax(power, binOf(hz * (1 - offsetLimit(set))), binOf(hz * (1 + offsetLimit(set))))] : 0));
    const digit = argMax(peaks);
    const alone = peaks.every((peak, other) => other === digit || peak < peaks[digit] / 4);
    return alone && peaks[digit] > (amplitude ** 2 * long.sinePower) / 30 ? digit : -1;
  });
  return late >= 0 && late === early ? String(late) : undefined;
}
