import { type Processor, msToSamples } from '../../dsp/blocks';
import { Scratch } from '../../dsp/buffers';
import { clamp } from '../../dsp/statistics';
import { fade } from '../../dsp/windows';
import type { AudioOutput, Passage } from '../squelch';
import type { DtmfDecodeSettings } from './fields';
import { LOOK_BACK_SAMPLES, type Press, PressFinder } from './presses';

/** Silence begins this long before a key and lasts this long after it, to cover contact bounce and ringing. */
const GUARD_SAMPLES = msToSamples(30);
const RAMP_SAMPLES = msToSamples(5);

/** A key may be recognised as late as the look back, and up to one block of 16 ms is waiting to be analysed. */
const MUTE_DELAY_SAMPLES = LOOK_BACK_SAMPLES + GUARD_SAMPLES + RAMP_SAMPLES + msToSamples(16);

type MuteSettings = Pick<DtmfDecodeSettings, 'floorDb'>;

/** Silences keys. The output keeps its timing, but comes about 0.2 s after the input: `end` returns the rest. */
export class DtmfMute implements Processor {
  private readonly finder: PressFinder;
  private readonly line = new Float32Array(MUTE_DELAY_SAMPLES);
  private readonly output = new Scratch();
  private presses: Press[] = [];
  private consumed = 0;

  constructor({ floorDb }: MuteSettings) {
    // Keys too short to be reported are still muted.
    this.finder = new PressFinder({ floorDb, minToneMs: 0 }, { pressed: (press) => this.presses.push(press) });
  }

  process(samples: Float32Array): Float32Array {
    const out = this.output.take(clamp(this.consumed + samples.length - this.line.length, 0, samples.length));
    // In short pieces, so that what is known of a key when a sample leaves does not depend on how the stream was cut.
    for (let used = 0, made = 0; used < samples.length;) {
      const piece = samples.subarray(used, used + RAMP_SAMPLES - (this.consumed % RAMP_SAMPLES));
      used += piece.length;
      made = this.shift(piece, out, made);
      this.finder.push(piece);
    }
    return out;
  }

  end(): Float32Array {
    this.finder.end();
    const out = this.output.take(Math.min(this.consumed, this.line.length));
    this.shift(new Float32Array(this.line.length), out, 0);
    return out;
  }

  /** Puts samples into the delay, and those that leave it into `out`, from `made` on. Returns how far that is filled. */
  private shift(samples: Float32Array, out: Float32Array, made: number): number {
    const { line } = this;
    const oldest = this.consumed - line.length;
    if (this.presses.length) this.presses = this.presses.filter(({ heardUntil }) => heardUntil + line.length > oldest);
    for (let i = 0; i < samples.length; i++) {
      const slot = this.consumed++ % line.length;
      if (oldest + i >= 0) out[made++] = line[slot] * this.gainAt(oldest + i);
      line[slot] = samples[i];
    }
    return made;
  }

  private gainAt(position: number): number {
    let clear = RAMP_SAMPLES;
    for (const { start, heardUntil } of this.presses) clear = Math.min(clear, Math.max(start - position, position - heardUntil) - GUARD_SAMPLES);
    return clear < RAMP_SAMPLES ? fade(Math.max(0, clear) / RAMP_SAMPLES) : 1;
  }
}

/** A decoder's audio output, with the keys silenced. */
export function mutedOutput(settings: MuteSettings): AudioOutput<unknown> {
  const mute = new DtmfMute(settings);
  let position = 0;
  const pass = (samples: Float32Array, end: boolean): Passage[] => {
    position += samples.length;
    return samples.length ? [{ samples, position: position - samples.length, end }] : [];
  };
  return { push: (samples) => pass(mute.process(samples), false), end: () => pass(mute.end(), false) };
}
