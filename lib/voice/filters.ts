import { IirFilter, type Section } from '../dsp/biquad';
import { CORE_RATE, type Processor } from '../dsp/blocks';
import { VOICE_HIGH_PASS, elliptic } from '../dsp/elliptic';

/** In kHz. */
export type ChannelSpacing = '12.5' | '25';

/** The pass bands are those of the CMX883, section 1.8.1. The stop edges are assumed. */
const LOW_PASS: Readonly<Record<ChannelSpacing, readonly Section[]>> = {
  '12.5': elliptic({ passHz: 2550, stopHz: 3000, rippleDb: 0.2, order: 5 }),
  '25': elliptic({ passHz: 3000, stopHz: 3400, rippleDb: 0.2, order: 5 }),
};

/** Passes 300 to 2550 Hz for a 12.5 kHz channel, and 300 to 3000 Hz for a 25 kHz one. */
export function channelFilter(spacing: ChannelSpacing): Processor {
  return new IirFilter([...VOICE_HIGH_PASS, ...LOW_PASS[spacing]]);
}

/** Passes 300 to 3000 Hz, whatever the channel. It is the MX828's band-pass filter too. */
export function receiveFilter(): Processor {
  return channelFilter('25');
}

/** At 50 Hz: far enough below the band to leave its slope alone, and it bounds the gain of de-emphasis at DC. */
const EMPHASIS_ZERO = 0.96;

/** A plain difference sags by 2 dB at 3 kHz. This pole straightens it to within 0.2 dB of 6 dB an octave. */
const EMPHASIS_POLE = -0.15;

/** The frequency whose level emphasis leaves as it is. */
const PIVOT_HZ = 1000;

function slope(zero: number, pole: number): Processor {
  const distanceTo = (root: number): number => Math.sqrt(1 - 2 * root * Math.cos((2 * Math.PI * PIVOT_HZ) / CORE_RATE) + root * root);
  const gain = distanceTo(pole) / distanceTo(zero);
  return new IirFilter([[gain, -gain * zero, 0, -pole, 0]]);
}

/** +6 dB an octave from 300 to 3000 Hz. */
export function preEmphasis(): Processor {
  return slope(EMPHASIS_ZERO, EMPHASIS_POLE);
}

/** The exact inverse of pre-emphasis. */
export function deEmphasis(): Processor {
  return slope(EMPHASIS_POLE, EMPHASIS_ZERO);
}
