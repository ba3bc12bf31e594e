// What every reader of a file format gives and takes.

/** A stretch of a recording. Its samples are valid until the next piece is asked for. */
export interface AudioPiece {
  readonly channels: Float32Array[];
  readonly sampleRate: number;
}

export type Pieces = AsyncGenerator<AudioPiece, void>;

/** Told of a fault that does not stop the reading. */
export type Warn = (text: string) => void;

export const CUT_OFF = 'the file is cut off; what is there was read';
export const DAMAGED = 'the file is damaged; the parts that could not be read were skipped';

/** The range of the Web Audio API, which is wider than that of frames. */
const FILE_RATES = { min: 3000, max: 768000 };

export function checkLayout(channels: number, sampleRate: number, maxChannels = 64): void {
  if (!(channels >= 1 && channels <= maxChannels)) throw new Error(`the audio has ${channels} channels; 1 to ${maxChannels} can be read`);
  if (!(sampleRate >= FILE_RATES.min && sampleRate <= FILE_RATES.max)) {
    throw new Error(`the audio's sample rate is ${sampleRate} Hz; ${FILE_RATES.min} to ${FILE_RATES.max} Hz can be read`);
  }
}
