import { CORE_RATE, type Signal, msToSamples } from './blocks';
import { Scratch } from './buffers';
import { Oscillator } from './oscillator';
import { fade } from './windows';

interface Tone {
  readonly hz: number;
  /** Peak, as a share of full scale. */
  readonly amplitude: number;
}

/** Tones that sound together for a time. With none it is a pause. */
export interface ToneStep {
  readonly tones: readonly Tone[];
  readonly ms: number;
}

/** Long enough not to click, and short beside the 33 ms of the quickest signalling tone. */
const RAMP_MS = 2;

export function toneStep(hz: number, ms: number, amplitude: number): ToneStep {
  return { tones: [{ hz, amplitude }], ms };
}

export function pause(ms: number): ToneStep {
  return { tones: [], ms };
}

/** Plays steps one after another: phase-continuous from tone to tone, and ramped next to silence. */
export class ToneSequence implements Signal {
  readonly length: number;
  private readonly steps: readonly ToneStep[];
  /** Where each step starts, rounded from the running total so that errors do not add up. */
  private readonly edges = [0];
  private readonly voices: Oscillator[] = [];
  private readonly output = new Scratch();
  private step = 0;
  private position = 0;

  constructor(steps: readonly ToneStep[], private readonly sampleRate = CORE_RATE, private readonly rampMs = RAMP_MS) {
    this.steps = steps.filter(({ ms }) => ms > 0);
    let totalMs = 0;
    for (const { ms } of this.steps) this.edges.push(msToSamples((totalMs += ms), sampleRate));
    this.length = this.edges[this.steps.length];
  }

  read(count: number): Float32Array {
    const out = this.output.take(Math.min(count, this.length - this.position)).fill(0);
    for (let filled = 0; filled < out.length;) {
      while (this.position >= this.edges[this.step + 1]) this.step++;
      const part = out.subarray(filled, filled + this.edges[this.step + 1] - this.position);
      this.steps[this.step].tones.forEach((tone, voice) => this.addVoice(part, tone, voice));
      filled += part.length;
      this.position += part.length;
    }
    return out;
  }

  private addVoice(out: Float32Array, { hz, amplitude }: Tone, voice: number): void {
    const oscillator = (this.voices[voice] ??= new Oscillator(hz, this.sampleRate));
    oscillator.hz = hz;
    const length = this.edges[this.step + 1] - this.edges[this.step];
    const ramp = Math.min(msToSamples(this.rampMs, this.sampleRate), length / 2);
    const before = this.steps[this.step - 1]?.tones[voice]?.amplitude ?? 0;
    const stops = this.steps[this.step + 1]?.tones[voice] === undefined;
    for (let i = 0, at = this.position - this.edges[this.step]; i < out.length; i++, at++) {
      let gain = at < ramp ? before + (amplitude - before) * fade(at / ramp) : amplitude;
      if (stops && length - at <= ramp) gain *= fade((length - at - 1) / ramp);
      out[i] += gain * oscillator.next();
    }
  }
}
