import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RepeaterController } from '../../lib/dispatch/repeater/controller';
import { hearEvent } from '../../lib/dispatch/repeater/events';
import { REPEATER_FIELDS } from '../../lib/dispatch/repeater/fields';
import { readSettings } from '../../lib/settings/fields';
import ctcssDecode from '../../nodes/ctcss-decode/node';
import ctcssEncode from '../../nodes/ctcss-encode/node';
import { Channel } from '../../nodes/repeater/channel';
import repeaterNode from '../../nodes/repeater/node';
import { framesOf, loadFlow, loadNode, samplesOf, watch } from '../support/flow';
import { eventually } from '../support/programs';
import { RATE, amplitudeAt, join, mix, noiseFor, pieces, rms, seeded, silence, sine, wavOf } from '../support/signals';
import { speech } from './speech';

/** A controller, and each keying as the samples at which it began and ended. */
function rig(given = {}, size = 160) {
  const settings = readSettings(REPEATER_FIELDS, given);
  const [keyings, states] = [[], []];
  let blocks = [];
  let from;
  const controller = new RepeaterController(settings, {
    send: (samples) => blocks.push(samples.slice()),
    unkey() {
      const audio = join(...blocks);
      keyings.push({ from, to: from + audio.length, audio });
      [blocks, from] = [[], undefined];
    },
    report(state, at) {
      states.push([state, at]);
      if (blocks.length) from ??= at;
    },
  });
  const feed = (samples, carrier) => {
    controller.receiver.carrier = carrier;
    for (const piece of pieces(samples, size)) controller.push(piece);
  };
  return {
    controller, keyings, states, feed,
    talk: (seconds) => feed(sine(1000, seconds), true),
    wait: (seconds) => controller.skip(Math.round(seconds * RATE)),
    hear: (event) => hearEvent(controller.receiver, event, settings),
    spans: () => keyings.map(({ from, to }) => [from, to]),
    times: (wanted) => states.filter(([state]) => state === wanted).map(([, at]) => at),
  };
}

const part = ({ audio, from }, start, end) => audio.subarray(Math.round(start * RATE) - from, Math.round(end * RATE) - from);

describe('timing', () => {
  test.for([1, 160, 4097])('in pieces of %d it keys after the kerchunk filter and drops after the hang time', (size) => {
    const { talk, wait, spans, keyings } = rig({}, size);
    wait(1);
    talk(2);
    wait(10);
    expect(spans()).toEqual([[10_000, 48_000]]);
    expect(amplitudeAt(part(keyings[0], 1.5, 3), 1000)).toBeCloseTo(0.25, 1);
    expect(amplitudeAt(part(keyings[0], 3.5, 3.6), 880)).toBeCloseTo(0.2, 2);
    expect([rms(part(keyings[0], 3.01, 3.5)), rms(part(keyings[0], 3.6, 6))]).toEqual([0, 0]);
  });

  test('a kerchunk does not key it, whether or not the carrier is known', () => {
    const { talk, feed, wait, states } = rig();
    talk(0.24);
    wait(1);
    feed(join(sine(1000, 0.15), silence(2)));
    expect(states).toEqual([]);
  });

  test('with no carrier reported, speech keys it, and faint hiss and noise under a closed squelch do not', () => {
    const { feed, wait, spans } = rig();
    feed(noiseFor(45, 0.25, 2, seeded(1)));
    feed(noiseFor(0, 0.25, 2, seeded(1)), false);
    feed(silence(1), false);
    feed(speech(2));
    wait(5);
    expect(spans()).toEqual([[42_000, 80_000]]);
  });

  test('a reply within the hang time needs no kerchunk time, and keeps the one keying', () => {
    const { talk, wait, spans } = rig();
    for (const [step, seconds] of [[talk, 1], [wait, 2.9], [talk, 0.1], [wait, 9]]) step(seconds);
    expect(spans()).toEqual([[2000, 56_000]]);
  });

  test('a stuck carrier times out, and neither fades nor commands bring it back before it clears', () => {
    const { controller, talk, wait, spans } = rig({ timeoutSeconds: 5 });
    for (let i = 0; i < 10; i++) {
      talk(1.6);
      wait(0.4);
      if (i > 3) ['off', 'on'].forEach((command) => controller.command(command));
    }
    wait(1);
    talk(1);
    wait(5);
    expect(spans()).toEqual([[2000, 42_000], [170_000, 200_000]]);
  });
});

describe('access', () => {
  const tone = (state, hz = 88.5) => ({ type: 'ctcss', state, hz });

  test('by CTCSS takes only the set tone, and does not pass the tone on', () => {
    const { talk, feed, hear, wait, spans, keyings } = rig({ access: 'ctcss', tone: '88,5' });
    talk(1);
    hear(tone('on', 91.5));
    talk(1);
    hear(tone('on'));
    feed(mix(sine(1000, 2), sine(88.5, 2, 0.1)));
    hear(tone('off'));
    talk(5);
    wait(1);
    expect(spans()).toEqual([[18_000, 56_000]]);
    expect(amplitudeAt(part(keyings[0], 2.5, 4), 88.5)).toBeLessThan(0.001);
    expect(rms(part(keyings[0], 5, 7))).toBe(0);
  });

  test('by DCS 023 inverted takes code 047, which is the same signal, and not 023', () => {
    const { talk, hear, times } = rig({ access: 'dcs', code: '023I' });
    for (const code of ['023', '047']) {
      hear({ type: 'dcs', state: 'on', code });
      talk(1);
    }
    expect(times('repeating')).toEqual([10_000]);
  });

  test('a lost off event ends in the time-out, however often on is repeated', () => {
    const { feed, hear, spans } = rig({ access: 'ctcss', timeoutSeconds: 3 });
    for (let i = 0; i < 20; i++) {
      hear(tone('on'));
      feed(silence(1));
    }
    expect(spans()).toEqual([[2000, 26_000]]);
  });

  test('a lost off event does not let in the next carrier', () => {
    const { talk, hear, wait, spans } = rig({ access: 'ctcss' });
    hear(tone('on'));
    for (const [step, seconds] of [[talk, 1], [wait, 5], [talk, 2], [wait, 5]]) step(seconds);
    expect(spans()).toEqual([[2000, 32_000]]);
  });

  test.for([[1750, 0.5, 1], [1725, 0.5, 1], [1775, 0.5, 1], [1650, 1, 0], [1747, 0.1, 0]])('%d Hz for %d s opens it %d times', ([hz, seconds, count]) => {
    const { feed, wait, keyings } = rig({ access: 'burst' });
    feed(mix(join(sine(hz, seconds), speech(1)), noiseFor(10, 0.25, 1, seeded(2))), true);
    wait(5);
    feed(speech(2), true);
    wait(5);
    expect(keyings).toHaveLength(count);
  });
});

describe('the ident', () => {
  // "TE" at 20 wpm is 7 dots of 60 ms, after a lead of 300 ms.
  const IDENT = { ident: 'TE', identSeconds: 20, courtesyTone: 'none' };
  const LENGTH = 5760;

  test('is never sent by a repeater that nobody has used, and is sent once in the first pause', () => {
    const { talk, wait, times, keyings } = rig(IDENT);
    wait(100);
    talk(1);
    wait(100);
    expect(times('ident')).toEqual([101.5 * RATE]);
    const levels = [[101.81, 101.97], [101.99, 102.15], [102.17, 102.21]].map(([from, to]) => amplitudeAt(part(keyings[0], from, to), 800));
    expect(levels).toEqual([expect.closeTo(0.2, 2), 0, expect.closeTo(0.2, 2)]);
  });

  test('keys the transmitter again if the last user has gone', () => {
    const { talk, wait, spans, times } = rig(IDENT);
    for (const [step, seconds] of [[talk, 1], [wait, 2], [talk, 1], [wait, 100]]) step(seconds);
    expect(times('ident')).toHaveLength(2);
    expect(spans()[1]).toEqual([times('ident')[1], times('ident')[1] + LENGTH + 80]);
  });

  test('goes under the voice at the last moment if no pause comes', () => {
    const { talk, wait, times, keyings } = rig(IDENT);
    talk(25);
    wait(5);
    const [start] = times('ident');
    expect(start + LENGTH).toBe(2000 + 20 * RATE - 80);
    const dash = part(keyings[0], start / RATE + 0.31, start / RATE + 0.47);
    expect([amplitudeAt(dash, 800), amplitudeAt(dash, 1000)]).toEqual([expect.closeTo(0.1, 2), expect.closeTo(0.25, 1)]);
  });

  test('is finished within the interval of every over, whatever the traffic', () => {
    const tenths = fc.integer({ min: 1, max: 150 });
    fc.assert(fc.property(fc.array(fc.tuple(tenths, tenths), { maxLength: 8 }), (overs) => {
      const { feed, wait, times } = rig({ ...IDENT, timeoutSeconds: 12 });
      for (const [on, off] of overs) {
        feed(silence(on / 10), true);
        wait(off / 10);
      }
      wait(21);
      const idents = [...times('ident'), Infinity];
      for (const at of times('repeating')) {
        const next = idents.findIndex((start) => start >= at);
        const since = next > 0 && at - idents[next - 1] < 20 * RATE - LENGTH ? idents[next - 1] : at;
        expect(idents[next] + LENGTH - since).toBeLessThanOrEqual(20 * RATE);
      }
    }), { seed: 4, numRuns: 40 });
  });
});

test('a live feed whose frames grow from 20 to 200 ms is repeated with no hole', () => {
  const states = [];
  const channel = new Channel(readSettings(REPEATER_FIELDS, { kerchunkMs: 0 }), {}, { frame() {}, state: (state) => states.push(state) });
  const feed = channel.open({ msg: {}, carrier: true, time: 0, origin: 0 });
  for (const ms of [20, 20, 200, 20, 200, 200]) {
    const start = performance.now();
    // At worst, all earlier audio has been used up, and the frame comes 60 ms late.
    for (let waited = 20; waited <= ms + 60; waited += 20) channel.tick(start + 1000 + waited);
    feed.push(sine(1000, ms / 1000));
    channel.timeline.catchUp();
  }
  expect(states).toEqual(['repeating']);
});

describe('the node', () => {
  const load = (config) => loadNode(repeaterNode, { type: 'radio-repeater', hangMs: 600, ...config });
  const over = (stream, topic = 'one', seconds = 1) => framesOf(sine(1000, seconds), { stream, topic });
  const keys = (code) => ({ topic: 'one', irq: 'dtmf-command', payload: { type: 'dtmf-command', code } });
  const states = (messages) => messages.map(({ payload }) => payload.state);

  test.for([true, false])('sends its courtesy tone, ident and hang time when the feed stops (stream ended: %s)', async (end) => {
    const { sendAll, outputs: [frames, irqs] } = await load({ ident: 'E', stallSeconds: 600 });
    await sendAll(framesOf(sine(1000, 1), { end }));
    await eventually(() => expect(frames.at(-1).audio.end).toBe(true));
    expect(new Set(frames.map(({ audio, topic }) => `${topic} ${audio.stream}`)).size).toBe(1);
    expect(frames.at(-1).audio.cut).toBeUndefined();
    expect(amplitudeAt(samplesOf(frames).subarray(10_000, 10_800), 880)).toBeCloseTo(0.2, 2);
    await eventually(() => expect(states(irqs)).toEqual(expect.arrayContaining(['repeating', 'hang', 'ident', 'idle'])));
  });

  test('holds a CTCSS encoder\'s tone through the hang time, with the reverse burst only at the end', async () => {
    const { received, getNode } = await loadFlow([repeaterNode, ctcssEncode], [
      { id: 'repeater', type: 'radio-repeater', hangMs: 1000, wires: [['tone'], []] },
      { id: 'tone', type: 'radio-ctcss-encode', tone: 100, wires: [['out']] }, { id: 'out', type: 'helper' },
    ]);
    await watch(getNode('repeater')).sendAll([...over('first'), ...framesOf(silence(1.4), { stream: 'gap' }), ...over('second')]);
    await eventually(() => expect(received.out.at(-1).audio.end).toBe(true));
    // Whole cycles of 100 Hz against a fixed reference: a gap or a shift of phase would change the result.
    const reference = sine(100, 0.05, 1, { phase: 0.7 });
    const sent = samplesOf(received.out);
    const phases = [...pieces(sent, 400)].map((piece) => piece.reduce((sum, x, i) => sum + x * reference[i], 0));
    expect(sent.length / RATE).toBeCloseTo(3.4 - 0.25 + 1 + 0.15, 1);
    for (const phase of phases.slice(1, -5)) expect(phase / phases[1]).toBeCloseTo(1, 0);
    expect(phases.at(-3) / phases[1]).toBeCloseTo(-1, 0);
  });

  test('behind a CTCSS decoder, repeats the user with the tone and not the one without', async () => {
    const { received, getNode } = await loadFlow([ctcssDecode, repeaterNode], [
      { id: 'decode', type: 'radio-ctcss-decode', tone: 88.5, wires: [['repeater'], ['repeater']] },
      { id: 'repeater', type: 'radio-repeater', access: 'ctcss', hangMs: 600, wires: [['out'], []] }, { id: 'out', type: 'helper' },
    ]);
    const { send } = watch(getNode('decode'));
    for (const frame of framesOf(join(sine(1500, 1), mix(sine(1000, 2), sine(88.5, 2, 0.05)), silence(1)))) await send(frame);
    await eventually(() => expect(received.out.at(-1).audio.end).toBe(true));
    const start = samplesOf(received.out).subarray(0, RATE);
    expect([amplitudeAt(start, 1000), amplitudeAt(start, 1500)]).toEqual([expect.closeTo(0.25, 1), expect.closeTo(0, 3)]);
  });

  describe('given audio faster than real time', () => {
    const user = mix(sine(1000, 1.5), sine(88.5, 1.5, 0.05));
    const audio = join(sine(1500, 0.7), user, sine(1500, 2.5), user, silence(2));
    const frames = () => framesOf(audio).map((frame) => ({ ...frame, audio: { ...frame.audio, carrier: true } }));
    const timesOf = (messages, state) => messages.filter(({ payload }) => payload.state === state).map(({ payload }) => payload.at);
    const CONFIG = { access: 'ctcss', kerchunkMs: 0, hangMs: 600 };

    async function run(decoderWires, feed) {
      const { received, getNode } = await loadFlow([ctcssDecode, repeaterNode], [
        { id: 'decode', type: 'radio-ctcss-decode', tone: 88.5, wires: decoderWires },
        { id: 'repeater', type: 'radio-repeater', ...CONFIG, wires: [[], ['states']] },
        { id: 'heard', type: 'helper' }, { id: 'states', type: 'helper' },
      ]);
      await feed(watch(getNode('decode')), watch(getNode('repeater')));
      await eventually(() => expect(timesOf(received.states, 'idle')).toHaveLength(2));
      const both = (messages, ...wanted) => wanted.flatMap((state) => timesOf(messages, state));
      return { heard: both(received.heard, 'on', 'off'), acted: both(received.states, 'repeating', 'hang') };
    }

    test('follows a decoder beside it, whose IRQs come after the audio, to 10 ms', async () => {
      const { heard, acted } = await run([['repeater', 'heard'], []], (...nodes) => Promise.all(nodes.map((node) => node.sendAll(frames()))));
      expect(acted).toEqual(heard.map((at) => expect.closeTo(at - 0.005, 1.9)));
    });

    test('follows a decoder before it, whose IRQs come first and whose squelch leaves out the gaps', async () => {
      const { heard, acted } = await run([['repeater', 'heard'], ['repeater']], (decoder) => decoder.send({ payload: wavOf(audio) }));
      expect(acted.map((at) => at - acted[0])).toEqual(heard.map((at) => expect.closeTo(at - heard[0], 1)));
    });

    test.for([['another clock', '2001-01-01T00:00:00Z'], ['no clock', undefined]])('takes IRQs by %s as they come', async ([, time]) => {
      const { sendAll, outputs: [, irqs] } = await load(CONFIG);
      const messages = frames();
      for (const [index, state] of [[100, 'off'], [50, 'on']]) {
        messages.splice(index, 0, { topic: 'one', irq: 'ctcss', payload: { state, hz: 88.5, at: 0.1, time } });
      }
      await sendAll(messages);
      await eventually(() => expect(irqs.map(({ payload }) => payload.at)).toEqual([1, 2, expect.closeTo(2.6, 1)]));
    });
  });

  test('is switched by DTMF commands, one channel at a time, and unkeys at once', async () => {
    const { sendAll, outputs: [frames, irqs] } = await load({ onCode: '*71#', offCode: '*70', hangMs: 60_000 });
    await sendAll([...over('first'), keys('*99'), keys('*70')]);
    expect(frames.at(-1).audio.end).toBe(true);
    frames.length = 0;
    await sendAll([...over('second'), ...over('other', 'two')]);
    await eventually(() => expect(new Set(frames.map(({ topic }) => topic))).toEqual(new Set(['two'])));
    await sendAll([keys('*71'), ...over('third')]);
    const story = () => states(irqs.filter(({ topic }) => topic === 'one')).slice(0, 4);
    await eventually(() => expect(story()).toEqual(['repeating', 'off', 'idle', 'repeating']));
  });

  test('switched off with no topic stays off on channels that it has not yet heard', async () => {
    const { sendAll, outputs } = await load();
    expect(await sendAll([{ payload: 'OFF' }, ...over('first'), { payload: 'reboot' }, { payload: 'ident' }]))
      .toEqual([expect.stringMatching(/one of "on"/), expect.stringMatching(/no ident to send/)]);
    expect(outputs[0]).toEqual([]);
  });

  test('refuses an ident that Morse code cannot send', async () => {
    expect((await load({ ident: 'N0%' })).errors()).toEqual([expect.stringMatching(/Ident.*no "%"/)]);
  });
});
