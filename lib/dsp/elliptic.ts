// Elliptic filters, which have the steepest edge for their order. The design is by theta series in the nome q.
import type { Section } from './biquad';
import { CORE_RATE } from './blocks';

interface EllipticShape {
  /** Below `stopHz` for a low-pass filter, above it for a high-pass. */
  readonly passHz: number;
  readonly stopHz: number;
  /** The pass band lies between 0 dB and this far down. */
  readonly rippleDb: number;
  /** Odd, which gives a high-pass filter a null at DC. It decides how deep the stop band is. */
  readonly order: number;
}

/** The nome is under 0.3 for any useful edge, so later terms are below the precision of a double. */
const TERMS = [0, 1, 2, 3, 4, 5, 6];

function nomeOf(modulus: number): number {
  const root = (1 - modulus ** 2) ** 0.25;
  const first = (0.5 * (1 - root)) / (1 + root);
  return first + 2 * first ** 5 + 15 * first ** 9 + 150 * first ** 13;
}

function thetaRatio(q: number, angle: number, sin: (x: number) => number, cos: (x: number) => number): number {
  const above = TERMS.reduce((sum, m) => sum + (-1) ** m * q ** (m * (m + 1)) * sin((2 * m + 1) * angle), 0);
  const below = TERMS.reduce((sum, m) => sum + 2 * (-1) ** m * q ** (m * m) * cos(2 * m * angle), -1);
  return (2 * q ** 0.25 * above) / below;
}

export function elliptic({ passHz, stopHz, rippleDb, order }: EllipticShape): Section[] {
  // A high-pass filter is the low-pass one mirrored about a quarter of the sample rate.
  const mirror = passHz < stopHz ? 1 : -1;
  const [pass, stop] = [passHz, stopHz].map((hz) => Math.tan((Math.PI * hz) / CORE_RATE) ** mirror);
  const modulus = pass / stop;
  const scale = Math.sqrt(pass * stop);
  const q = nomeOf(modulus);
  const ripple = 10 ** (rippleDb / 20);
  const sigma = thetaRatio(q, Math.log((ripple + 1) / (ripple - 1)) / (2 * order), Math.sinh, Math.cosh);
  const w = Math.sqrt((1 + modulus * sigma ** 2) * (1 + sigma ** 2 / modulus));

  const pole = sigma * scale;
  const sections: Section[] = [[pole / (1 + pole), (mirror * pole) / (1 + pole), 0, (mirror * (pole - 1)) / (1 + pole), 0]];
  for (let i = 1; 2 * i < order; i++) {
    const omega = thetaRatio(q, (Math.PI * i) / order, Math.sin, Math.cos);
    const v = Math.sqrt((1 - modulus * omega ** 2) * (1 - omega ** 2 / modulus));
    const spread = 1 + (sigma * omega) ** 2;
    // The analogue section is (s² + zero) / (s² + damping·s + resonance), scaled to unity in the pass band.
    const zero = (scale / omega) ** 2;
    const damping = (2 * scale * sigma * v) / spread;
    const resonance = (scale ** 2 * ((sigma * v) ** 2 + (omega * w) ** 2)) / spread ** 2;
    const a0 = 1 + damping + resonance;
    const gain = resonance / zero / a0;
    const b0 = gain * (1 + zero);
    sections.push([b0, 2 * mirror * gain * (zero - 1), b0, (2 * mirror * (resonance - 1)) / a0, (1 - damping + resonance) / a0]);
  }
  return sections;
}

/** Passes voice from 300 Hz, and takes every sub-audio tone, up to 254.1 Hz, down by more than 60 dB. */
export const VOICE_HIGH_PASS: readonly Section[] = elliptic({ passHz: 300, stopHz: 255, rippleDb: 0.2, order: 9 });
