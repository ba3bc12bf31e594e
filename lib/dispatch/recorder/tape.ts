import { quantise } from '../../audio/pcm';
import { CORE_RATE } from '../../dsp/blocks';

const REEL = CORE_RATE;
const FULL_SCALE = 32768;

/** A stretch of a channel's audio, in 16 bits as it will be saved. Whatever it does not hold reads as silence. */
export class Tape {
  /** The position after the newest sample. */
  end = 0;
  private readonly reels = new Map<number, Int16Array>();

  append(samples: Float32Array): void {
    for (let used = 0; used < samples.length;) {
      const index = Math.floor(this.end / REEL);
      const reel = this.reels.get(index) ?? new Int16Array(REEL);
      this.reels.set(index, reel);
      const at = this.end % REEL;
      const count = Math.min(REEL - at, samples.length - used);
      for (let i = 0; i < count; i++) reel[at + i] = quantise(samples[used + i], FULL_SCALE);
      used += count;
      this.end += count;
    }
  }

  /** Fills `out` with the audio that begins at `from`. */
  read(from: number, out: Float32Array): Float32Array {
    for (let done = 0; done < out.length;) {
      const index = Math.floor((from + done) / REEL);
      const reel = this.reels.get(index);
      const at = from + done - index * REEL;
      const count = Math.min(REEL - at, out.length - done);
      for (let i = 0; i < count; i++) out[done + i] = reel ? reel[at + i] / FULL_SCALE : 0;
      done += count;
    }
    return out;
  }

  dropBefore(position: number): void {
    for (const index of this.reels.keys()) {
      if ((index + 1) * REEL > position) break;
      this.reels.delete(index);
    }
  }
}
