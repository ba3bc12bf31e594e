import { describe, expect, it } from 'vitest';
import decoder from '../../nodes/xtcss-decode/node';
import encoder from '../../nodes/xtcss-encode/node';
import { framesOf, loadFlow, loadNode, samplesOf, watch } from '../support/flow';
import { amplitudeAt, fromDb, join, rms, silence, sine, toDb, tones } from '../support/signals';
import { closing, maintenance, opening } from './calls';

const energy = (samples) => rms(samples) ** 2 * samples.length;
const story = (irqs) => irqs.map(({ payload }) => `${payload.address} ${payload.state}`);

describe('the decoder node', () => {
  async function hear(parts, settings = {}) {
    const { sendAll, outputs: [irqs, audio] } = await loadNode(decoder, { type: 'radio-xtcss-decode', ...settings });
    expect(await sendAll(framesOf(join(...parts)))).toEqual([]);
    return { irqs, audio };
  }

  it.each([0, 1])('passes all of the voice and none of the signalling, with %d s of stream after the call', async (seconds) => {
    const voice = sine(600, 1, 0.1);
    const { irqs, audio } = await hear([opening('34C0', voice), closing('34B8'), silence(seconds)]);
    expect(irqs.map(({ irq, topic }) => [irq, topic])).toEqual([['xtcss', 'one'], ['xtcss', 'one']]);
    expect(energy(samplesOf(audio)) / energy(voice)).toBeCloseTo(1, 1);
    expect(samplesOf(audio).length).toBeLessThan(1.08 * 8000);
    expect(amplitudeAt(samplesOf(audio), 64.7)).toBeLessThan(1e-4);
    expect(audio.filter((frame) => frame.audio.end)).toEqual([audio.at(-1)]);
  });

  it('passes the voice that it still holds when the stream ends in mid-call', async () => {
    const { audio } = await hear([opening('34C0', sine(600, 1, 0.1))]);
    expect(energy(samplesOf(audio)) / energy(sine(600, 1, 0.1))).toBeCloseTo(1, 1);
    expect(audio.at(-1).audio.end).toBe(true);
  });

  it("stays muted for a silent call and for another's", async () => {
    const { irqs, audio } = await hear([opening('34B1', sine(600, 1)), closing('34B8'), opening('35C0', sine(600, 1))], { address: '34' });
    expect(story(irqs)).toEqual(['34 call', '34 end']);
    expect(audio).toEqual([]);
  });

  it('closes the audio during a fade', async () => {
    const { audio } = await hear([opening('34C0'), sine(900, 1.5), maintenance(1), closing('34B8')]);
    expect(audio.filter((frame) => frame.audio.end)).toHaveLength(2);
    expect(energy(samplesOf(audio))).toBeLessThan(energy(sine(900, 0.3)));
  });

  it('expands a compressed call, and not the plain one after it', async () => {
    // 10 dB under the compandor's 0 dB point.
    const voice = sine(600, 1, fromDb(-30.5));
    const { audio } = await hear([opening('34C1', voice), closing('34B8'), opening('34C0', voice), closing('34B8')]);
    const streams = [...new Set(audio.map((frame) => frame.audio.stream))];
    const levels = streams.map((id) => toDb(amplitudeAt(samplesOf(audio.filter((frame) => frame.audio.stream === id)), 600)));
    expect(levels).toEqual([expect.closeTo(-40.5, 0), expect.closeTo(-30.5, 0)]);
  });
});

describe('the encoder node', () => {
  async function link(settings = {}) {
    const { received, getNode } = await loadFlow([encoder, decoder], [
      { id: 'tx', type: 'radio-xtcss-encode', ...settings, wires: [['air', 'rx']] },
      { id: 'rx', type: 'radio-xtcss-decode', wires: [['irqs'], ['heard']] },
      ...['air', 'irqs', 'heard'].map((id) => ({ id, type: 'helper' })),
    ]);
    return { ...received, ...watch(getNode('tx')) };
  }

  it('halves a 20 dB step of voice on the air, and the decoder restores it', async () => {
    const { sendAll, air, irqs, heard } = await link({ address: '03', compressed: true });
    await sendAll(framesOf(tones([[600, 1, 0.02], [600, 1, 0.2]])));
    await expect.poll(() => heard.at(-1)?.audio.end).toBe(true);
    const stepDb = (samples, at) => toDb(amplitudeAt(samples.subarray(at + 10000, at + 14000), 600) / amplitudeAt(samples.subarray(at + 2000, at + 6000), 600));
    expect(stepDb(samplesOf(air), 1920)).toBeCloseTo(10, 0);
    expect(stepDb(samplesOf(heard), 0)).toBeCloseTo(20, 0);
    expect(story(irqs)).toEqual(['3 call', '3 end']);
  });

  it('with no settings calls address 1, and ends that call when a message changes the address', async () => {
    const { sendAll, irqs } = await link();
    const frames = framesOf(sine(600, 2));
    expect(await sendAll([...frames.slice(0, 50), { payload: 1766286000000, settings: { address: 40 } }, ...frames.slice(50)])).toEqual([]);
    await expect.poll(() => story(irqs)).toEqual(['1 call', '1 end', '40 call', '40 end']);
  });

  it.each([[44, 0], [{ address: '44', option: 3 }, 3], ['4eb2', 2]])('sends a silent call for %o', async (payload, option) => {
    const { send, irqs } = await link();
    await send({ payload });
    await expect.poll(() => irqs.map((msg) => msg.payload)).toMatchObject([{ state: 'call', address: 44, voice: false, option }, { reason: 'eom' }]);
  });

  it('sends nothing for a timestamp', async () => {
    const { send, air } = await link();
    expect(await send({ payload: 1766286000000 })).toBe('address: 1766286000000 is outside 1 to 99');
    expect(air).toEqual([]);
  });
});
