// The CMX883's 2:1 syllabic compandor (section 1.8.1). Both halves take their gain from the compressed signal,
// which is the one that they share, so the expander undoes the compressor sample for sample.
import { CORE_RATE, NO_SAMPLES, type Processor } from '../dsp/blocks';
import { Scratch } from '../dsp/buffers';
import { dbToAmplitude } from '../dsp/levels';
import { UNITY_DB } from './fields';

/** Together these give the stated 4 ms attack and 13 ms decay. The quick one also keeps ripple out of the gain. */
const QUICK_MS = 1;
const SLOW_MS = 18;

/** Below twice this far under the unity level the law is linear, so that silence is not raised without limit. */
const MAX_GAIN_DB = 24;

const stepFor = (ms: number): number => 1 - Math.exp(-1000 / (ms * CORE_RATE));
const QUICK_STEP = stepFor(QUICK_MS);
const SLOW_STEP = stepFor(SLOW_MS);
const MIN_ENVELOPE = dbToAmplitude(-MAX_GAIN_DB);

/** Keeps the envelope of silence out of the denormal range, where arithmetic is slow. */
const DENORMAL_GUARD = 1e-25;

class Compandor implements Processor {
  private readonly output = new Scratch();
  /** Makes the rectified mean of a sine at the unity level 1. */
  private readonly scale: number;
  private quick = 1;
  private slow = 1;

  constructor(private readonly expands: boolean, unityDb: number) {
    this.scale = Math.PI / 2 / dbToAmplitude(unityDb);
  }

  process(samples: Float32Array): Float32Array {
    const out = this.output.take(samples.length);
    const { expands, scale } = this;
    let { quick, slow } = this;
    for (let i = 0; i < samples.length; i++) {
      const envelope = Math.max(slow, MIN_ENVELOPE);
      out[i] = expands ? samples[i] * envelope : samples[i] / envelope;
      quick += QUICK_STEP * (scale * Math.abs(expands ? samples[i] : out[i]) + DENORMAL_GUARD - quick);
      slow += SLOW_STEP * (quick - slow);
    }
    this.quick = quick;
    this.slow = slow;
    return out;
  }

  end(): Float32Array {
    return NO_SAMPLES;
  }
}

/** Halves each level's distance in dB from `unityDb`. */
export function compressor(unityDb = UNITY_DB): Processor {
  return new Compandor(false, unityDb);
}

/** Doubles each level's distance in dB from `unityDb`. */
export function expander(unityDb = UNITY_DB): Processor {
  return new Compandor(true, unityDb);
}
