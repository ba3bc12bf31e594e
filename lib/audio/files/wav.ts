// WAV files, with their big-endian (RIFX) and 64-bit (RF64, BW64) forms, read in one pass.
import { CUT_OFF, type Pieces, type Warn } from './audio';
import { ByteSource } from './byte-source';
import { decodeSamples, readBlocks } from './samples';
import { SIGNATURE_BYTES, sniffAudio } from './sniff';
import { wavCoding } from './wav-codings';

const [RIFF_HEADER_BYTES, CHUNK_HEADER_BYTES] = [12, 8];
const MAX_FMT_BYTES = 1 << 12;
const SIZE_IN_DS64 = 0xffffffff;

/** A program that writes to a pipe cannot know the length, and claims about 2 or 4 GiB. */
const isPlaceholder = (size: number): boolean => [2 ** 31, 2 ** 32].some((limit) => size <= limit + 64 && size >= limit - 2 ** 17);

/** Samples that come before their format have to be held until it does. */
const MAX_HELD_BYTES = 1 << 25;

/** What follows the samples even where the file's own size leaves it out. */
const TRAILER = /^(LIST|id3 |ID3|TAG|RIF[FX]|RF64|fmt |cue )/;

/** Reads a compression that this module does not know, given as a WAV file of unknown length. */
type Fallback = (wav: ByteSource) => Pieces;

class WavReader {
  private readonly little: boolean;
  private readonly start: number;
  private riffSize: number;
  private longDataSize = 0;

  constructor(private readonly source: ByteSource, private readonly warn: Warn, private readonly fallback?: Fallback) {
    this.little = source.text(0, 4) !== 'RIFX';
    this.start = source.position;
    this.riffSize = this.sizeAt(0);
    source.take(RIFF_HEADER_BYTES);
  }

  async *read(): Pieces {
    const { source } = this;
    let fmt: Buffer | undefined;
    let held: Buffer | undefined;
    while (await source.fill(CHUNK_HEADER_BYTES)) {
      const [id, size] = [source.text(0, 4), this.sizeAt(0)];
      source.take(CHUNK_HEADER_BYTES);
      if (id === 'data' && fmt) return yield* this.samples(fmt, source, this.dataSize(size));
      if (id === 'data') held = await this.peek(size, MAX_HELD_BYTES, 'its samples come before its format, and are too many to hold');
      if (id === 'fmt ') fmt = await this.peek(size, MAX_FMT_BYTES, `its format chunk claims ${size} bytes`);
      if (id === 'ds64' && (await source.fill(16))) [this.riffSize, this.longDataSize] = [0, 8].map((at) => Number(source.bytes.readBigUInt64LE(at)));
      await this.skipChunk(size);
      if (fmt && held) return yield* this.samples(fmt, new ByteSource(held), held.length);
    }
    throw new Error(`the WAV file is cut off or damaged: it ends before its ${fmt ? 'samples begin' : 'format is given'}`);
  }

  private sizeAt(chunk: number): number {
    return this.little ? this.source.bytes.readUInt32LE(chunk + 4) : this.source.bytes.readUInt32BE(chunk + 4);
  }

  private dataSize(size: number): number {
    if (size === SIZE_IN_DS64 && this.longDataSize) return this.longDataSize > Number.MAX_SAFE_INTEGER ? Infinity : this.longDataSize;
    return isPlaceholder(size) ? Infinity : size;
  }

  private async peek(size: number, max: number, fault: string): Promise<Buffer> {
    if (size > max) throw new Error(`the WAV file cannot be read: ${fault}`);
    await this.source.fill(size);
    return Buffer.from(this.source.bytes.subarray(0, size));
  }

  /** A chunk of odd size is followed by a byte of padding, which some writers leave out. */
  private async skipChunk(size: number): Promise<void> {
    await this.source.skip(size);
    if (size % 2 === 0) return;
    await this.source.fill(4);
    if (!/^(fmt |data|fact|LIST|RIFF)/.test(this.source.text(0, 4))) this.source.take(1);
  }

  private chunkIsAt(at: number): boolean {
    const { source } = this;
    const id = source.text(at, at + 4);
    if (source.bytes.length < at + CHUNK_HEADER_BYTES) return false;
    return TRAILER.test(id) || (/^[ -~]{4}$/.test(id) && source.position + at + this.sizeAt(at) <= this.start + this.riffSize);
  }

  /** Whether samples go on past their stated end, as they do when the recorder was stopped before it mended the header. */
  private async overruns(end: number): Promise<boolean> {
    const at = end - this.source.position;
    return (await this.source.fill(at + 1 + CHUNK_HEADER_BYTES)) && !this.chunkIsAt(at) && !this.chunkIsAt(at + 1) && !this.chunkIsAt(0);
  }

  private async *samples(fmt: Buffer, data: ByteSource, size: number): Pieces {
    const coding = wavCoding(fmt, this.little);
    if (!coding) return yield* this.compressed(fmt, data, size || Infinity);
    let end = data.position + size;
    yield* readBlocks(data, coding, this.warn, end);
    if (data === this.source && end - data.position < coding.blockBytes && (await this.overruns(end))) {
      if (size) this.warn('there is more audio than the WAV header says; all of it was read');
      yield* readBlocks(data, coding, this.warn, (end = Infinity));
    }
    yield decodeSamples(data.take(end - data.position), coding, this.warn);
    if (end === Infinity) return;
    if (data.position < end) this.warn(CUT_OFF);
    await this.skipTrailers(size);
  }

  private async skipTrailers(dataSize: number): Promise<void> {
    const { source } = this;
    if (dataSize % 2 && (await source.fill(1)) && source.bytes[0] === 0) source.take(1);
    while ((await source.fill(SIGNATURE_BYTES)) && !(await startsWav(source)) && this.chunkIsAt(0)) {
      await this.skipChunk(CHUNK_HEADER_BYTES + this.sizeAt(0));
    }
  }

  private compressed(fmt: Buffer, data: ByteSource, size: number): Pieces {
    if (!this.fallback || !this.little) throw new Error('the WAV file uses a compression that cannot be read');
    const header = Buffer.from(`RIFF\xff\xff\xff\xffWAVEfmt ....${fmt.toString('latin1')}${'\0'.repeat(fmt.length % 2)}data\xff\xff\xff\xff`, 'latin1');
    header.writeUInt32LE(fmt.length, 16);
    return this.fallback(new ByteSource((async function* () {
      yield header;
      yield* data.stream(size);
    })()));
  }
}

async function startsWav(source: ByteSource): Promise<boolean> {
  return (await source.fill(RIFF_HEADER_BYTES)) && sniffAudio(source.bytes.subarray(0, RIFF_HEADER_BYTES)) === 'wav';
}

/** Reads the WAV file that the source starts with, and any that are joined on to it. */
export async function* readWav(source: ByteSource, warn: Warn, fallback?: Fallback): Pieces {
  while (await startsWav(source)) yield* new WavReader(source, warn, fallback).read();
}
