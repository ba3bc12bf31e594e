// The two 4-bit ADPCM codings of WAV files. Each block starts afresh from a header for each channel.
import { clamp } from '../../dsp/statistics';

export interface Adpcm {
  /** The samples of each channel in a block of this many bytes, which may be a short last one. */
  samplesIn(bytes: number, channels: number): number;
  /** Fills `output` with one channel of a block. */
  decode(block: Buffer, channel: number, channels: number, output: Float32Array): void;
}

const IMA_STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118, 130, 143,
  157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060, 1166, 1282, 1411,
  1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484, 7132, 7845, 8630, 9493, 10442,
  11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];
const IMA_INDEX_CHANGES = [-1, -1, -1, -1, 2, 4, 6, 8];

/** The channels take turns, four bytes each: first the header, then eight samples at a time. */
export const IMA_ADPCM: Adpcm = {
  samplesIn: (bytes, channels) => Math.max(0, 8 * Math.floor(bytes / (4 * channels)) - 7),
  decode(block, channel, channels, output) {
    let value = block.readInt16LE(4 * channel);
    let index = block[4 * channel + 2];
    output[0] = value / 0x8000;
    for (let i = 0; i < output.length - 1; i++) {
      const code = block[4 * (channels * (1 + (i >> 3)) + channel) + ((i & 7) >> 1)] >> (4 * (i & 1));
      index = clamp(index, 0, IMA_STEPS.length - 1);
      const step = IMA_STEPS[index];
      const change = (step >> 3) + (code & 1 ? step >> 2 : 0) + (code & 2 ? step >> 1 : 0) + (code & 4 ? step : 0);
      value = clamp(code & 8 ? value - change : value + change, -0x8000, 0x7fff);
      index += IMA_INDEX_CHANGES[code & 7];
      output[i + 1] = value / 0x8000;
    }
  },
};

/** In 256ths. Every file lists these seven predictors first, and no known encoder adds more. */
const MS_PREDICTORS = [[256, 0], [512, -256], [0, 0], [192, 64], [240, 0], [460, -208], [392, -232]];
const MS_ADAPTATION = [230, 230, 230, 230, 307, 409, 512, 614, 768, 614, 512, 409, 307, 230, 230, 230];
const MS_HEADER_BYTES = 7;
/** Keeps a damaged block from overflowing the step. */
const MS_MAX_STEP = 1 << 20;

/** The header holds the predictors, the steps, the second samples and the first; then the channels alternate by the nibble. */
export const MS_ADPCM: Adpcm = {
  samplesIn: (bytes, channels) => (bytes < MS_HEADER_BYTES * channels ? 0 : 2 + Math.floor((2 * bytes) / channels) - 2 * MS_HEADER_BYTES),
  decode(block, channel, channels, output) {
    const [lastWeight, olderWeight] = MS_PREDICTORS[block[channel]] ?? MS_PREDICTORS[0];
    let [step, last, older] = [1, 3, 5].map((field) => block.readInt16LE(field * channels + 2 * channel));
    output.set([older / 0x8000, last / 0x8000]);
    for (let i = 2, nibble = 2 * MS_HEADER_BYTES * channels + channel; i < output.length; i++, nibble += channels) {
      const code = (block[nibble >> 1] >> (nibble & 1 ? 0 : 4)) & 15;
      const predicted = (last * lastWeight + older * olderWeight) >> 8;
      older = last;
      last = clamp(predicted + (code & 8 ? code - 16 : code) * step, -0x8000, 0x7fff);
      step = clamp((MS_ADAPTATION[code] * step) >> 8, 16, MS_MAX_STEP);
      output[i] = last / 0x8000;
    }
  },
};
