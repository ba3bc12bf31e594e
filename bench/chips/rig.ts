// Signals as the datasheets specify them, and a host that times a chip's answers. No signal is made by the product.
import type { Chip } from '../../lib/chips';

/** High enough to carry the datasheets' 5 kHz of noise and the MX803A's 6 kHz. */
export const RATE = 16000;

/** A chip that has been set up for a signal, and how to tell that it reports it. */
export interface Listener {
  readonly chip: Chip;
  readonly pin: string;
  hears(): boolean;
}

export interface Figure {
  readonly name: string;
  readonly datasheet: string;
  readonly ours: string;
  readonly met: boolean;
}

export interface Signal {
  /** The wanted signal, by time from its start. */
  wave(seconds: number): number;
  readonly ms: number;
  /** RMS in 5 kHz, all through the trial. */
  readonly noise?: number;
  /** Anything else that sounds all through it. */
  other?(seconds: number): number;
  readonly beforeMs?: number;
  readonly afterMs?: number;
}

/** Infinite where the chip never reported the signal, or never let go of it. */
export interface Timing {
  readonly responseMs: number;
  readonly deResponseMs: number;
}

let seed = 1;

export function reseed(value: number): void {
  seed = Math.imul(value + 1, 0x9e3779b1) | 1;
}

export function between(low: number, high: number): number {
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  seed ^= seed << 5;
  return low + ((high - low) * ((Math.imul(seed, 0x2c1b3c6d) >>> 0) + 0.5)) / 2 ** 32;
}

export const pick = <T>(items: readonly T[]): T => items[Math.floor(between(0, items.length))];
export const fromDb = (db: number): number => 10 ** (db / 20);

/** As a share of half the supply. */
export const millivolts = (mv: number, supplyVolts: number): number => mv / (500 * supplyVolts);

export function tone(hz: number, rms: number): Signal['wave'] {
  const phase = between(0, 2 * Math.PI);
  return (seconds) => Math.SQRT2 * rms * Math.sin(phase + 2 * Math.PI * hz * seconds);
}

/** A 23-bit word, least significant bit first. */
export function dcs(word: number, peak: number): Signal['wave'] {
  return (seconds) => ((word >> (Math.floor(134.4 * seconds) % 23)) & 1 ? peak : -peak);
}

/** The composite signal of the MX828 and CMX883. */
export function composite(hz: number, supplyVolts: number): Signal {
  const [subAudio, noise, voice] = [31, 75, 308].map((mv) => millivolts(mv, supplyVolts));
  return { wave: tone(hz, subAudio), noise, other: tone(1000, voice), beforeMs: 300, ms: 500, afterMs: 400 };
}

/** The same with nothing before it: the chip has only just been enabled, or a squelch has opened. */
export const fromSilence = (signal: Signal): Signal => ({ ...signal, beforeMs: 0, afterMs: 0 });

export function time({ chip, pin, hears }: Listener, { wave, ms, noise = 0, other, beforeMs = 60, afterMs = 0 }: Signal): Timing {
  const piece = new Float32Array(RATE / 1000);
  const noiseRms = noise * Math.sqrt(RATE / 2 / 5000);
  const offset = between(0, 1);
  let responseMs = Infinity;
  for (let now = -Math.round(beforeMs * between(1, 1.2)) + offset; now < ms + afterMs;) {
    for (let i = 0; i < piece.length; i++, now += 1000 / RATE) {
      const hiss = noise && noiseRms * Math.sqrt(-2 * Math.log(between(0, 1))) * Math.sin(between(0, 2 * Math.PI));
      piece[i] = (now >= 0 && now < ms ? wave(now / 1000) : 0) + (other?.(now / 1000) ?? 0) + hiss;
    }
    chip.process({ [pin]: piece });
    const heard = hears();
    if (heard && now > 0) responseMs = Math.min(responseMs, now);
    if (heard ? !afterMs && now > 0 : now > ms && responseMs < Infinity) return { responseMs, deResponseMs: now - ms };
  }
  return { responseMs, deResponseMs: Infinity };
}

export const repeat = <T>(count: number, trial: () => T): T[] => Array.from({ length: count }, trial);

function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

/** Our median is held to the datasheet's typical figure, and our 95th percentile to its maximum. */
export function delay(name: string, values: readonly number[], { typical, max }: { typical?: number; max?: number }): Figure {
  const [median, high] = [0.5, 0.95].map((share) => Math.round(quantile(values, share)));
  return {
    name,
    datasheet: [typical && `${typical} ms typical`, max && `${max} ms at most`].filter(Boolean).join(', ') || 'not given',
    ours: `${median} ms median, ${high} ms for 95%`,
    met: median <= (typical ?? Infinity) && high <= (max ?? Infinity),
  };
}

/** The share of trials that decode. A `least` of 0 means that none may. */
export function decodes(name: string, timings: readonly Timing[], least: number, withinMs = Infinity): Figure {
  const count = timings.filter(({ responseMs }) => responseMs < withinMs).length;
  return {
    name,
    datasheet: least === 0 ? 'will not decode' : least === 0.993 ? '99.3%' : 'decodes',
    ours: `${count} of ${timings.length}`,
    met: least ? count >= Math.floor(least * timings.length) : count === 0,
  };
}

/** Tones at the edges of a bandwidth, on either side. */
export function edges(
  name: string, count: number, [will, willNot]: readonly number[], trial: (factor: number) => Timing,
): Figure[] {
  const off = (percent: number): Timing[] => repeat(count, () => trial(1 + (pick([-1, 1]) * percent) / 100));
  return [decodes(`${name}, ${will}% off`, off(will), 1), decodes(`${name}, ${willNot}% off`, off(willNot), 0)];
}
