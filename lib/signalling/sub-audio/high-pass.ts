import { IirFilter, type Section, resonantSection } from '../../dsp/biquad';
import { CORE_RATE } from '../../dsp/blocks';
import { memoize } from '../../dsp/memoize';
import { type AudioOutput, Squelch } from '../squelch';
import type { TimedEvent } from '../event';

// A Chebyshev filter, flat from 300 Hz and 40 dB down at the highest tone.
const EDGE_HZ = 300;
const ORDER = 12;
const RIPPLE_DB = 0.1;

const sections = memoize((sampleRate: number): Section[] => {
  const spread = Math.asinh(1 / Math.sqrt(10 ** (RIPPLE_DB / 10) - 1)) / ORDER;
  return Array.from({ length: ORDER / 2 }, (_, i) => {
    const angle = (Math.PI * (ORDER - 2 * i - 1)) / (2 * ORDER);
    const damping = Math.sinh(spread) * Math.sin(angle);
    const radius = Math.hypot(damping, Math.cosh(spread) * Math.cos(angle));
    const hz = (sampleRate / Math.PI) * Math.atan(Math.tan((Math.PI * EDGE_HZ) / sampleRate) / radius);
    return resonantSection('high', hz, radius / (2 * damping), sampleRate);
  });
});

/** Takes the sub-audio band out of a signal. */
export function subAudioHighPass(sampleRate = CORE_RATE): IirFilter {
  return new IirFilter(sections(sampleRate));
}

/** The audio between a decoder's `on` and `off`, without the tone or code. */
export function subAudioSquelch<Event extends TimedEvent & { readonly state: 'on' | 'off' }>({ delayMs }: { delayMs: number }): AudioOutput<Event> {
  return new Squelch<Event>({ opens: ({ state }) => state === 'on', delayMs, filter: subAudioHighPass() });
}
