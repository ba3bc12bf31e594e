import { IirFilter } from '../../dsp/biquad';
import { VOICE_HIGH_PASS } from '../../dsp/elliptic';
import type { CtcssEvent } from '../ctcss/event';
import type { DcsEvent } from '../dcs/event';
import { type AudioOutput, Squelch } from '../squelch';

type Switch = CtcssEvent | DcsEvent;

/** The audio between a decoder's `on` and `off`, without the tone or code. */
export function subAudioSquelch({ delayMs }: { readonly delayMs: number }): AudioOutput<Switch> {
  return new Squelch<Switch>({ opens: ({ state }) => state === 'on', delayMs, filter: new IirFilter(VOICE_HIGH_PASS) });
}
