import { expect, test } from 'vitest';
import { findLines, plainFindLines } from '../../lib/dsp/kernels/lines';
import { seeded } from '../support/signals';

const read = ({ bins, count, total }) => ({ bins: [...bins.subarray(0, count)], total });

test.each([['SIMD', findLines], ['plain', plainFindLines]])('the %s search finds a steady line, and not a click or a line below its first band', (_, find) => {
  const spectra = new Float32Array(4 * 256).fill(1);
  for (let i = 0; i < 4; i++) spectra[256 * i + 100] = spectra[256 * i + 40] = 9;
  spectra[256 + 170] = 1000;
  expect(read(find({ spectra, firstBand: 4, ratio: 4 }, 1))).toEqual({ bins: [100], total: 192 + 8 + 999 });
});

test('the SIMD and plain searches agree on noise', () => {
  const random = seeded(1);
  for (let newest = 0; newest < 4; newest++) {
    const search = { spectra: new Float32Array(4096).map(() => random.normal() ** 2), firstBand: 3, ratio: 2 };
    const plain = read(plainFindLines(search, newest));
    expect(plain.bins.length).toBeGreaterThan(5);
    expect(read(findLines(search, newest))).toEqual({ bins: plain.bins, total: expect.closeTo(plain.total, 2) });
  }
});
