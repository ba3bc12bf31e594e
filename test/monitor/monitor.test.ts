import fc from 'fast-check';
import helper from 'node-red-node-test-helper';
import { expect, onTestFinished, test, vi } from 'vitest';
import { ColumnMaker } from '../../nodes/monitor/columns';
import monitorNode from '../../nodes/monitor/node';
import { isPoll } from '../../nodes/monitor/poll';
import { COLUMN_ROWS, SUB_AUDIO, VOICE, byteToDb } from '../../nodes/monitor/protocol';
import { framesOf, loadNode } from '../support/flow';
import { fromDb, join, mix, pieces, silence, sine } from '../support/signals';

const START = 1766286000000;

async function loadMonitor() {
  await new Promise((resolve) => helper.startServer(resolve));
  onTestFinished(() => new Promise((resolve) => helper.stopServer(resolve)));
  const monitor = await loadNode(monitorNode, { type: 'radio-monitor', name: 'Desk' }, 0);
  const post = (body) => helper.request().post('/radio-monitor/poll').send(body);
  const poll = async (watch = [], filter = '') => (await post({ filter, watch: watch.map((each) => ({ monitor: 'node', topic: 'one', ...each })) })).body;
  return { ...monitor, post, poll, look: async (watch = {}) => (await poll([watch])).updates[0] };
}

/** A monitor whose channel "one" is in view. */
async function watchedMonitor() {
  const monitor = await loadMonitor();
  await monitor.sendAll(framesOf(silence(0.02), { stream: 'earlier' }));
  await monitor.look();
  return monitor;
}

function columnsOf(samples, size = 160) {
  const columns = [];
  const maker = new ColumnMaker((column) => columns.push(column.slice()));
  for (const piece of pieces(samples, size)) maker.push(piece);
  maker.end();
  return columns;
}

function peakOf(column, { firstRow, rows, lowHz, rowHz }) {
  const levels = [...column.subarray(firstRow, firstRow + rows)];
  const top = Math.max(...levels);
  return { hz: lowHz + (levels.indexOf(top) + 0.5) * rowHz, db: byteToDb(top) };
}

const call = (more = {}) => ({
  topic: 'one', irq: 'selcall', payload: { type: 'selcall', code: '12345', start: 1, at: 1.5, time: new Date(START + 1500).toISOString(), id: 'a', ...more },
});

test.each([[67, 300], [88.5, 1060], [162.2, 2400], [254.1, 3500]])('shows %d Hz and %d Hz at their frequencies and levels', (low, high) => {
  const column = columnsOf(mix(sine(low, 1, fromDb(-30)), sine(high, 1, fromDb(-10))))[25];
  for (const [band, hz, db] of [[SUB_AUDIO, low, -30], [VOICE, high, -10]]) {
    expect(Math.abs(peakOf(column, band).hz - hz)).toBeLessThan(band.rowHz);
    expect(Math.abs(peakOf(column, band).db - db)).toBeLessThanOrEqual(1);
  }
});

test('puts a tone in the columns of its own time, however the audio is cut', () => {
  const audio = join(silence(1), sine(1000, 0.1), silence(0.9));
  const columns = columnsOf(audio);
  expect(columns).toHaveLength(100);
  expect(columns.flatMap((column, i) => (peakOf(column, VOICE).db > -18 ? [i] : []))).toEqual([50, 51, 52, 53, 54]);
  fc.assert(fc.property(fc.integer({ min: 1, max: 5000 }), (size) => void expect(columnsOf(audio, size)).toEqual(columns)), { seed: 1, numRuns: 3 });
});

test('analyses audio only under a lease, which lapses when the sidebar stops asking', async () => {
  const monitor = await loadMonitor();
  const analyse = vi.spyOn(ColumnMaker.prototype, 'push');
  onTestFinished(() => analyse.mockRestore());
  await monitor.sendAll(framesOf(sine(1000, 1)));
  expect((await monitor.poll()).channels).toEqual([{ monitor: 'node', monitorName: 'Desk', topic: 'one' }]);
  expect(analyse).not.toHaveBeenCalled();

  const first = await monitor.look();
  await monitor.sendAll(framesOf(sine(1000, 1)));
  expect(analyse).toHaveBeenCalled();
  await vi.waitFor(() => expect(monitor.status().text).toBe('1 channel · in view'), 30_000);
  await vi.waitFor(() => expect(monitor.status().text).toBe('1 channel'), 30_000);
  analyse.mockClear();
  await monitor.sendAll(framesOf(sine(1000, 1)));
  expect(analyse).not.toHaveBeenCalled();
  expect((await monitor.look()).trace.id).not.toBe(first.trace.id);
});

test('sends only what is new, and sound only to a listener', async () => {
  const monitor = await watchedMonitor();
  const frames = framesOf(sine(1000, 2, fromDb(-20)), { end: false });
  await monitor.sendAll(frames.slice(0, 50));
  const { trace, revision } = await monitor.look();
  expect(trace).toMatchObject({ levelDb: -20, clipping: false });
  expect(trace.sound).toBeUndefined();

  await monitor.sendAll(frames.slice(50));
  const next = await monitor.look({ trace: trace.id, column: trace.column, sample: trace.sample, revision, listen: true });
  expect(Buffer.from(next.trace.columns, 'base64')).toHaveLength(50 * COLUMN_ROWS);
  expect(Buffer.from(next.trace.sound, 'base64')).toHaveLength(8000);
  expect(next.events).toBeUndefined();
});

test('warns of clipping, and tells an ended feed from a silent one', async () => {
  const monitor = await watchedMonitor();
  const frames = framesOf(join(sine(1000, 0.2, 2).map((x) => Math.max(-1, Math.min(1, x))), silence(3)));
  await monitor.sendAll(frames.slice(0, 20));
  expect((await monitor.look()).trace.clipping).toBe(true);
  await monitor.sendAll(frames.slice(20, -1));
  expect((await monitor.look()).trace).toMatchObject({ clipping: false, levelDb: -140 });
  await monitor.send(frames.at(-1));
  expect((await monitor.look()).trace.levelDb).toBeUndefined();
});

test('marks a call over its audio, once, with each name that a directory gives it', async () => {
  const monitor = await watchedMonitor();
  await monitor.sendAll([...framesOf(silence(2)), call(), call({ name: 'Engine 1', snrDb: 12.2 }), call()]);
  const { events, trace } = await monitor.look();
  expect(events).toEqual([
    { type: 'selcall', text: '12345', name: 'Engine 1', detail: 'SNR 12 dB', time: START + 1500, mark: { trace: trace.id, from: 50, to: 75 } },
  ]);
  await monitor.send(call({ name: 'Ladder 2' }));
  expect((await monitor.look()).events.map(({ name }) => name)).toEqual(['Ladder 2', 'Engine 1']);
});

test('keeps the latest 30 events of the latest 1,024 channels, and 30 s of a watched one', async () => {
  const monitor = await watchedMonitor();
  await monitor.sendAll([...framesOf(silence(40)), ...Array.from({ length: 40 }, (_, i) => call({ id: `${i}`, code: `${i}` }))]);
  const { events, trace } = await monitor.look();
  expect([events.length, events[0].text]).toEqual([30, '39']);
  expect(Buffer.from(trace.columns, 'base64')).toHaveLength(1500 * COLUMN_ROWS);

  await monitor.sendAll(Array.from({ length: 1500 }, (_, i) => ({ ...call(), topic: i ? `site-${i}` : '__proto__' })));
  const { total, channels } = await monitor.poll();
  expect([total, channels.length]).toEqual([1024, 50]);
  expect((await monitor.poll([], 'SITE-1499')).channels.map(({ topic }) => topic)).toEqual(['site-1499']);
});

test('takes any event that has a type, and names what is wrong with other messages', async () => {
  const monitor = await watchedMonitor();
  const keys = ['code', 'parts', 'hz', 'a', 'state', 'flags', 'name', 'time', 'at', 'start', 'id', 'levelDb'];
  const type = fc.constantFrom('selcall', 'two-tone', 'ctcss', 'dcs', 'xtcss', 'chip', 'other');
  const events = fc.sample(fc.record({ type, ...Object.fromEntries(keys.map((key) => [key, fc.anything()])) }), { seed: 2, numRuns: 200 });
  expect(await monitor.sendAll([...events.map((payload) => ({ topic: 'one', payload })), call({ code: '1'.repeat(1e6) })])).toEqual([]);
  expect((await monitor.look()).events[0].text).toHaveLength(80);
  expect(await monitor.send({ payload: 5 })).toMatch(/must be audio, or an event/);
});

test('refuses a malformed request, and survives counts that make no sense', async () => {
  const monitor = await watchedMonitor();
  await monitor.sendAll(framesOf(silence(1)));
  expect((await monitor.post({ filter: '', watch: Array(9).fill({ monitor: 'node', topic: 'one' }) })).status).toBe(400);
  fc.assert(fc.property(fc.jsonValue(), (watch) => !isPoll({ filter: '', watch: [watch] })), { seed: 3 });
  const { id } = (await monitor.look()).trace;
  for (const count of [-1e15, 1e15]) expect((await monitor.look({ trace: id, column: count, sample: count, listen: true })).trace.column).toBe(50);
});
