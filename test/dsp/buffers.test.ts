import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Blocker, History } from '../../lib/dsp/buffers';

const sizes = fc.array(fc.integer({ min: 0, max: 700 }), { maxLength: 20 });
const counting = (from, length) => Float32Array.from({ length }, (_, i) => Math.max(0, from + i + 1));

test('a history holds the latest samples at their positions, and silence before the start', () => {
  fc.assert(fc.property(sizes, (lengths) => {
    const history = new History(300);
    for (const length of lengths) history.append(counting(history.end, length));
    expect(history.slice(history.end - 300, history.end)).toEqual(counting(history.end - 300, 300));
    expect(() => history.slice(history.end - 301, history.end)).toThrow(RangeError);
  }));
});

test('a blocker gives every sample once, in whole blocks', () => {
  fc.assert(fc.property(sizes, (lengths) => {
    const blocks = [];
    const blocker = new Blocker(160, (block) => blocks.push([...block]));
    const total = lengths.reduce((at, length) => (blocker.push(counting(at, length)), at + length), 0);
    expect(blocks).toHaveLength(Math.floor(total / 160));
    expect([...blocks.flat(), ...blocker.drain()]).toEqual([...counting(0, total)]);
  }));
});
