import { open } from 'node:fs/promises';

/** A path, a whole file, or a file as it arrives. */
export type AudioSource = string | Uint8Array | AsyncIterable<Uint8Array>;

/** Large enough that the cost of each read is lost in the decoding. */
const READ_BYTES = 1 << 18;

const NO_BYTES: Buffer = Buffer.alloc(0);

const FILE_ERRORS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  ENAMETOOLONG: 'the name is too long for a file',
  EACCES: 'permission to read it was denied',
  EISDIR: 'this is a folder, not a file',
};

/** The error of a failed attempt to read a file, in plain words and without the path. */
export function fileError(error: unknown): unknown {
  const reason = FILE_ERRORS[(error as NodeJS.ErrnoException).code ?? ''];
  return reason ? new Error(reason, { cause: error }) : error;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

async function* fileChunks(path: string): AsyncGenerator<Uint8Array> {
  const file = await open(path);
  // Fresh memory for each read would cost several times as much as the reading.
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  try {
    for (;;) {
      const { bytesRead } = await file.read(buffer);
      if (!bytesRead) return;
      yield buffer.subarray(0, bytesRead);
    }
  } finally {
    await file.close();
  }
}

async function* chunksOf(source: AudioSource): AsyncGenerator<Uint8Array> {
  if (source instanceof Uint8Array) yield source;
  else if (typeof source !== 'string') yield* source;
  else {
    try {
      yield* fileChunks(source);
    } catch (error) {
      throw fileError(error);
    }
  }
}

/** Bytes read once, in order, with as much look-ahead as a parser asks for. Bytes are valid until more are waited for. */
export class ByteSource {
  /** What has arrived and has not been taken. */
  bytes: Buffer = NO_BYTES;
  /** How many bytes have been taken. */
  position = 0;
  private store = NO_BYTES;
  private readonly chunks: AsyncGenerator<Uint8Array>;

  constructor(source: AudioSource) {
    this.chunks = chunksOf(source);
  }

  /** Waits until `bytes` is this long. False if the source ends first. */
  async fill(count: number): Promise<boolean> {
    while (this.bytes.length < count) {
      // The source may write its next chunk over its last.
      if (this.bytes.length && this.bytes.buffer !== this.store.buffer) this.append(NO_BYTES);
      const { done, value } = await this.chunks.next();
      if (done) return false;
      if (this.bytes.length) this.append(value);
      else this.bytes = asBuffer(value);
    }
    return true;
  }

  /** Removes up to `count` of the bytes that have arrived. */
  take(count: number): Buffer {
    const taken = this.bytes.subarray(0, count);
    this.bytes = this.bytes.subarray(taken.length);
    this.position += taken.length;
    return taken;
  }

  /** Takes up to `count` bytes as they arrive, in chunks that are the caller's to keep. */
  async *stream(count = Infinity): AsyncGenerator<Buffer> {
    const end = this.position + count;
    while (this.position < end && (await this.fill(1))) yield Buffer.from(this.take(Math.min(READ_BYTES, end - this.position)));
  }

  async skip(count: number): Promise<void> {
    const end = this.position + count;
    while (this.position < end && (await this.fill(1))) this.take(end - this.position);
  }

  /** Drops bytes until `marker` is first. False, with nothing left, if it never comes. */
  async seek(marker: Uint8Array): Promise<boolean> {
    while (await this.fill(marker.length)) {
      const at = this.bytes.indexOf(marker);
      this.take(at < 0 ? this.bytes.length - marker.length + 1 : at);
      if (at >= 0) return true;
    }
    this.take(this.bytes.length);
    return false;
  }

  text(from: number, to: number): string {
    return this.bytes.toString('latin1', from, to);
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  private append(chunk: Uint8Array): void {
    const { bytes } = this;
    const length = bytes.length + chunk.length;
    const inPlace = bytes.buffer === this.store.buffer && bytes.byteOffset + length <= this.store.length;
    const start = inPlace ? bytes.byteOffset : 0;
    if (!inPlace) {
      if (2 * length > this.store.length) this.store = Buffer.allocUnsafeSlow(3 * length);
      this.store.set(bytes);
    }
    this.store.set(chunk, start + bytes.length);
    this.bytes = this.store.subarray(start, start + length);
  }
}
