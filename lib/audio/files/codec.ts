// The WebAssembly decoders of the @audio/decode-* packages. They trust their input, so the modules that use them
// find the frames first and pass on only whole ones.
import { type AudioPiece, DAMAGED, type Warn } from './audio';

interface Decoded {
  readonly channelData: Float32Array[];
  readonly sampleRate: number;
  /** Returned by all four packages, though not in their types. */
  readonly errors?: readonly unknown[];
}

interface PackagedDecoder {
  decode(bytes: Uint8Array): Decoded;
  flush?(): Decoded;
  free(): void;
}

const PACKAGES = {
  MP3: () => import('@audio/decode-mp3'),
  FLAC: () => import('@audio/decode-flac'),
  Vorbis: () => import('@audio/decode-vorbis'),
  Opus: () => import('@audio/decode-opus'),
};

export type CodecName = keyof typeof PACKAGES;

export class Codec {
  private constructor(private readonly name: CodecName, private readonly decoder: PackagedDecoder, private readonly warn: Warn) {}

  static async open(name: CodecName, warn: Warn): Promise<Codec> {
    return new Codec(name, await (await PACKAGES[name]()).decoder(), warn);
  }

  decode(bytes: Uint8Array): AudioPiece[] {
    // The decoders keep what they are given.
    return this.run(() => this.decoder.decode(new Uint8Array(bytes)));
  }

  flush(): AudioPiece[] {
    return this.run(() => this.decoder.flush?.());
  }

  free(): void {
    try {
      this.decoder.free();
    } catch {
      // A decoder that has failed may fail again here, which would hide the first error.
    }
  }

  private run(step: () => Decoded | undefined): AudioPiece[] {
    try {
      const decoded = step();
      if (decoded?.errors?.length) this.warn(DAMAGED);
      return decoded?.channelData[0]?.length ? [{ channels: decoded.channelData, sampleRate: decoded.sampleRate }] : [];
    } catch (error) {
      throw new Error(`the ${this.name} audio is too damaged to read`, { cause: error });
    }
  }
}
