import { describe, expect, it, onTestFinished, vi } from 'vitest';
import vox from '../../nodes/vox/node';
import { framesOf, loadNode, samplesOf } from '../support/flow';
import { join, rms, silence, sine } from '../support/signals';

const load = (settings = {}) => loadNode(vox, { type: 'radio-vox', ...settings });

it('with no settings, sends IRQs and the whole of the sound, first syllable included', async () => {
  const { sendAll, outputs: [irqs, audio] } = await load();
  const sound = sine(700, 0.5);
  await sendAll(framesOf(join(silence(1), sound, silence(2))));
  expect(irqs.map(({ irq, topic, payload }) => [irq, topic, payload.state])).toEqual([['vox', 'one', 'on'], ['vox', 'one', 'off']]);
  const passed = samplesOf(audio);
  expect(passed.length).toBeLessThan(1.3 * 8000);
  expect(rms(passed) ** 2 * passed.length).toBeCloseTo(rms(sound) ** 2 * sound.length, 3);
  expect(audio.at(-1).audio.end).toBe(true);
});

describe('readings', () => {
  async function loadRssi(settings = {}) {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
    onTestFinished(() => vi.useRealTimers());
    const loaded = await load({ highDb: -105, lowDb: -110, attackMs: 100, hangMs: 500, ...settings });
    const after = async (ms) => {
      vi.advanceTimersByTime(ms);
      await new Promise(setImmediate);
      return loaded.outputs[0].map(({ topic, payload }) => `${topic} ${payload.state} ${payload.at}`);
    };
    return { ...loaded, after };
  }

  it('switch after the attack and hang times, with no further reading, each channel apart', async () => {
    const { send, after, outputs: [irqs] } = await loadRssi();
    await send({ topic: 'a', payload: '-90 dBm', site: 'hill' });
    await send({ topic: 'b', payload: -120 });
    expect(await after(1000)).toEqual(['a on 0.1']);
    await send({ topic: 'a', payload: -108 });
    await after(1000);
    await send({ topic: 'a', payload: -115 });
    expect(await after(1000)).toEqual(['a on 0.1', 'a off 2.5']);
    expect(irqs[0]).toMatchObject({ irq: 'vox', site: 'hill', payload: { levelDb: -90 } });
  });

  it('ignore a spike shorter than the attack time', async () => {
    const { send, after } = await loadRssi();
    await send({ topic: 'a', payload: -60 });
    await after(90);
    await send({ topic: 'a', payload: -108 });
    expect(await after(1000)).toEqual([]);
  });

  it('turn off when the sensor goes quiet', async () => {
    const { send, after, outputs: [irqs] } = await loadRssi({ unit: 'counts', attackMs: 0 });
    await send({ topic: 'a', payload: 128 });
    expect(await after(61000)).toEqual(['a on 0', 'a off 60']);
    expect(irqs[1].payload).toMatchObject({ reason: 'end', counts: 128, levelDb: -6 });
  });

  it('are judged again when an Inject node changes a threshold', async () => {
    const { send, after } = await loadRssi();
    await send({ topic: 'a', payload: -90 });
    await after(1000);
    expect(await send({ payload: 1766286000000, settings: { highDb: -70, lowDb: -80 } })).toBeUndefined();
    expect(await after(1000)).toEqual(['a on 0.1', 'a off 1.5']);
  });

  it.each([[NaN, 'is not a number'], ['loud', '"loud" is not a number'], [700, '700 is outside 0 to 255 counts'], [{}, 'must be audio']])(
    'refuse %o', async (payload, error) => {
      const { send } = await load({ unit: 'counts' });
      expect(await send({ payload })).toContain(error);
    },
  );

  it('take no room on quiet channels, are refused past 1024 busy ones, and leave no timer', async () => {
    const { sendAll, node } = await loadRssi();
    const onChannels = (count, payload) => Array.from({ length: count }, (_, i) => ({ topic: i ? `c${i}` : '__proto__', payload }));
    expect(await sendAll(onChannels(1500, -120))).toEqual([]);
    expect(await sendAll(onChannels(1025, -60))).toEqual([expect.stringContaining('at most 1024')]);
    await node.close();
    expect(vi.getTimerCount()).toBe(0);
  });
});
