/** An output buffer that is reused from call to call. */
export class Scratch {
  private store = new Float32Array(0);
  private view = this.store;

  /** An array of exactly this length. Its contents are left over from earlier use. */
  take(length: number): Float32Array {
    if (length > this.store.length) this.view = this.store = new Float32Array(length);
    else if (length !== this.view.length) this.view = this.store.subarray(0, length);
    return this.view;
  }
}

/** The latest stretch of a stream, contiguous and addressed by position in the stream. Before the start it is silent. */
export class History {
  /** The position after the newest sample. */
  end = 0;
  private readonly store: Float32Array;
  private filled: number;

  constructor(readonly capacity: number) {
    // The slack sets how seldom the contents move.
    this.store = new Float32Array(capacity + Math.max(4096, capacity >> 2));
    this.filled = capacity;
  }

  append(samples: Float32Array): void {
    const kept = samples.length > this.capacity ? samples.subarray(-this.capacity) : samples;
    if (this.filled + kept.length > this.store.length) {
      const stays = this.capacity - kept.length;
      this.store.copyWithin(0, this.filled - stays, this.filled);
      this.filled = stays;
    }
    this.store.set(kept, this.filled);
    this.filled += kept.length;
    this.end += samples.length;
  }

  /** A view of positions `from` up to `to`, which must lie within the last `capacity` samples. */
  slice(from: number, to: number): Float32Array {
    if (from < this.end - this.capacity || to > this.end) throw new RangeError(`samples ${from} to ${to} are not held`);
    const shift = this.filled - this.end;
    return this.store.subarray(from + shift, to + shift);
  }
}

/** Cuts a stream into equal blocks, which makes whatever follows independent of how the stream arrived. */
export class Blocker {
  private readonly block: Float32Array;
  private filled = 0;

  constructor(size: number, private readonly onBlock: (block: Float32Array) => void) {
    this.block = new Float32Array(size);
  }

  push(samples: Float32Array): void {
    const { block } = this;
    for (let used = 0; used < samples.length;) {
      const count = Math.min(block.length - this.filled, samples.length - used);
      const part = count === samples.length ? samples : samples.subarray(used, used + count);
      used += count;
      if (count === block.length) {
        this.onBlock(part);
        continue;
      }
      block.set(part, this.filled);
      this.filled = (this.filled + count) % block.length;
      if (this.filled === 0) this.onBlock(block);
    }
  }

  /** Hands over the samples that do not yet fill a block. */
  drain(): Float32Array {
    const rest = this.block.subarray(0, this.filled);
    this.filled = 0;
    return rest;
  }
}

export function concat(parts: readonly Float32Array[]): Float32Array {
  const whole = new Float32Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}
