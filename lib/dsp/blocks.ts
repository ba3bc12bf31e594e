// The three shapes of block in the core. Audio that a block returns is valid only until its next call, and a block
// never changes or keeps the array that it was given.

/** The rate of all audio in the core. */
export const CORE_RATE = 8000;

/** Turns a stream of samples into events. Results do not depend on how the stream is cut. */
export interface Decoder<Event> {
  push(samples: Float32Array): readonly Event[];
  /** The stream is over: report what is pending and close what is open. */
  end(): readonly Event[];
  /** The next `count` samples only stand in for audio that was lost, so nothing can be concluded from them. */
  markLost?(count: number): void;
}

/** Turns audio into audio. */
export interface Processor {
  process(samples: Float32Array): Float32Array;
  /** The stream is over: return what is still held, and any tail. */
  end(): Float32Array;
}

/** Audio of known length, made as it is read. */
export interface Signal {
  /** In samples. */
  readonly length: number;
  /** The next `count` samples: fewer at the end, then none. */
  read(count: number): Float32Array;
}

export const NO_SAMPLES: Float32Array = new Float32Array(0);
export const NO_EVENTS: readonly never[] = Object.freeze([]);

export function msToSamples(ms: number, sampleRate = CORE_RATE): number {
  return Math.round((ms * sampleRate) / 1000);
}
