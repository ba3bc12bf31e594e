import { encode } from '../../lib';
import { IirFilter, butterworth } from '../../lib/dsp/biquad';
import { type Random, addTo, scaledTo, silence, through } from './audio';
import { withNoise } from './channels';
import { speech } from './speech';

export const TRAFFIC_SECONDS = 30;

/** The events that one round of traffic should give, not counting the end of its CTCSS. */
export const TRAFFIC_EVENTS = { ctcss: 1, selcall: 1, 'two-tone': 1, dtmf: 3 };

/** Half a minute of a busy channel: a transmission with CTCSS, a call, a page, keys and twelve seconds of speech; then hiss. */
export function traffic(random: Random): Float32Array {
  const audio = silence(TRAFFIC_SECONDS);
  addTo(audio, encode('ctcss', 123, { durationSeconds: 20, levelDb: -30 }), 1);
  addTo(audio, encode('selcall', '21337', { levelDb: -12 }), 1.5);
  addTo(audio, encode('two-tone', { a: 726.8, b: 1357.6 }, { levelDb: -12 }), 2.5);
  addTo(audio, encode('dtmf', '159', { levelDb: -12 }), 7);
  addTo(audio, scaledTo(through(new IirFilter(butterworth('high', 300, 12)), speech(12, random)), 0.07), 8.5);
  return withNoise(audio, 0.01, 0, random);
}
