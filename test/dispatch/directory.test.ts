import { spawnSync } from 'node:child_process';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join as joinPath } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseBook } from '../../lib/dispatch/book/file';
import { breadthIfReached } from '../../lib/dispatch/book/selcall-pattern';
import { Directory } from '../../lib/dispatch/directory/directory';
import { readSettings } from '../../lib/settings/fields';
import { DcsDecoder } from '../../lib/signalling/dcs/decoder';
import { XtcssDecoder } from '../../lib/signalling/xtcss/decoder';
import { XTCSS_DECODE_FIELDS } from '../../lib/signalling/xtcss/fields';
import ctcssEncode from '../../nodes/ctcss-encode/node';
import dcsEncode from '../../nodes/dcs-encode/node';
import directoryNode from '../../nodes/directory/node';
import dtmfEncode from '../../nodes/dtmf-encode/node';
import selcallDecode from '../../nodes/selcall-decode/node';
import selcallEncode from '../../nodes/selcall-encode/node';
import twoToneEncode from '../../nodes/two-tone-encode/node';
import xtcssEncode from '../../nodes/xtcss-encode/node';
import { framesOf, loadFlow, loadNode, samplesOf, watch } from '../support/flow';
import { CLI, eventually, scratchFolder } from '../support/programs';
import { amplitudeAt, decodeAll, frequencyOf, join, silence, tones, wavOf } from '../support/signals';

const BOOK = `name,code,a,b
Chief,12345
Deputy,12346
Company,123??
Squad,12340..12349
All company,123AA
CCIR only,CCIR 55555
Link,18533+76845
Base,76845
Station 1,,600.9,788.5
Station 2,,617.4,788.5
All call,1000 Hz
Siren,DTMF 123#
Door,DTMF 77
Farm,88.5
Quarry,023I
Van,XTCSS 12
Truck,XTCSS 13`;
const { entries } = parseBook(Buffer.from(BOOK));
const names = (event, directory = new Directory(entries)) => directory.lookUp(event).entries.map(({ name }) => name);
const selcall = (code, more = {}) => ({ type: 'selcall', code, toneSet: 'ZVEI1', ...more });

/** 81115 in ZVEI1: 8, 1, repeat, 1, 5. */
const CALL = tones([2000, 1060, 2600, 1060, 1530].map((hz) => [hz, 0.07]));

describe('matching', () => {
  test.for([
    [selcall('12345'), ['Chief']],
    [selcall('12347'), ['Squad']],
    [selcall('12399'), ['Company']],
    [selcall('1234567'), []],
    [selcall('123AA'), ['All company', 'Chief', 'Deputy', 'Company', 'Squad']],
    [selcall('1235A'), ['Company']],
    [selcall('55555'), []],
    [selcall('55555', { toneSet: 'CCIR2' }), ['CCIR only']],
    [selcall('18533E76845', { parts: ['18533', '76845'] }), ['Link']],
    [selcall('12345E76845', { parts: ['12345', '76845'] }), ['Chief', 'Base']],
    [{ type: 'two-tone', a: 600.9 * 0.987, b: 788.5 * 0.987 }, ['Station 1']],
    [{ type: 'two-tone', a: 609.5, b: 788.5 }, ['Station 2']],
    [{ type: 'two-tone', a: 788.5, b: 600.9 }, []],
    [{ type: 'long-tone', hz: 1010 }, ['All call']],
    [{ type: 'dtmf-command', code: '123' }, ['Siren']],
    [{ type: 'ctcss', hz: 88.5 }, ['Farm']],
    [{ type: 'ctcss', hz: 91.5 }, []],
    [{ type: 'dcs', code: '047', invertedCode: '023' }, ['Quarry']],
    [{ type: 'dcs', code: '023', invertedCode: '047' }, []],
    [{ type: 'xtcss', address: 12 }, ['Van']],
    [{ type: 'xtcss', address: 40 }, ['Van', 'Truck']],
  ])('%j reaches %j', ([event, expected]) => {
    expect(names(event)).toEqual(expected);
  });

  test('tones 3% off are unlisted, with the nearest entry named', () => {
    const event = { type: 'two-tone', a: 600.9 * 0.97, b: 788.5 * 0.97 };
    expect(new Directory(entries).named(event)).toEqual({ ...event, nearest: 'Station 1', nearestPercent: 3 });
  });

  test.for([
    [selcall('76855'), 'Base'],
    [selcall('99999'), undefined],
    [selcall('18534E76846', { parts: ['18534', '76846'] }), 'Base'],
    [selcall('18534E70000', { parts: ['18534', '70000'] }), 'Link'],
    [selcall('18999E99945', { parts: ['18999', '99945'] }), undefined],
    [{ type: 'dcs', code: '754' }, undefined],
  ])('the unlisted %j is most like %s', ([event, name]) => {
    expect(new Directory(entries).named(event).nearest).toBe(name);
  });

  test.for([['123#', ['Siren']], ['77', ['Door']], ['977', []], ['9#77', ['Door']], ['123', []]])('the keys %s call %j', ([keys, expected]) => {
    const directory = new Directory(entries);
    expect([...keys].flatMap((digit, at) => names({ type: 'dtmf', digit, at }, directory))).toEqual(expected);
  });

  test('a group call reaches a range exactly when one of its members is inside', () => {
    const number = fc.integer({ min: 0, max: 999 });
    const text = (n) => String(n).padStart(3, '0');
    fc.assert(fc.property(number, number, fc.stringMatching(/^[0-9?]{3}$/), (low, span, code) => {
      const high = Math.min(999, low + (span % 150));
      const members = Array.from({ length: high - low + 1 }, (_, i) => text(low + i));
      const reached = members.some((member) => new RegExp(code.replaceAll('?', '.')).test(member));
      expect(breadthIfReached(`${text(low)}..${text(high)}`, code)).toBe(reached ? members.length : undefined);
    }), { seed: 3, numRuns: 500 });
  });
});

describe('the node', () => {
  const load = (config) => loadNode(directoryNode, { type: 'radio-directory', ...config }, 3);
  const irq = (event, seconds = 0, topic = 'one') =>
    ({ topic, irq: event.type, payload: { ...event, id: 'first', time: new Date(1e12 + 1000 * seconds).toISOString() } });
  const alerted = (messages) => messages.map(({ payload }) => payload.name);

  test('gives one alert for a call that is sent twice half a second apart', async () => {
    const { received, getNode } = await loadFlow([selcallDecode, directoryNode], [
      { id: 'decode', type: 'radio-selcall-decode', wires: [['book', 'events'], []] },
      { id: 'book', type: 'radio-directory', entries: [{ name: 'Crew', code: '81115' }], wires: [['alerts'], [], []] },
      { id: 'events', type: 'helper' }, { id: 'alerts', type: 'helper' },
    ]);
    await watch(getNode('decode')).sendAll(framesOf(join(silence(0.5), CALL, silence(0.5), CALL, silence(1))));
    await eventually(() => expect(received.events).toHaveLength(2));
    await watch(getNode('book')).send({ payload: 'Crew' });
    expect(alerted(received.alerts)).toEqual(['Crew']);
  });

  test('alerts once for two receivers, again after the window, and for each code under a wildcard', async () => {
    const { sendAll, outputs } = await load({ entries: [{ name: 'Any', code: '123??' }] });
    await sendAll([irq(selcall('12345'), 1), irq(selcall('12345'), 0, 'two'), irq(selcall('12346'), 2), irq(selcall('12345'), 31)]);
    expect(outputs[0].map(({ payload }) => payload.code)).toEqual(['12345', '12346', '12345']);
  });

  test('gives each crew of a group call its own alert, id and columns, and leaves the event its own fields', async () => {
    const { send, outputs } = await load({ entries: [{ name: 'One', code: '12341', id: '7', extra: 'x', phone: '1' }, { name: 'Two', code: '12342' }] });
    await send({ ...irq(selcall('1234A', { extra: 5 })), mine: true });
    expect(outputs[0]).toMatchObject([
      { mine: true, irq: 'selcall', payload: { name: 'One', names: ['One', 'Two'], id: 'first', entryId: '7', extra: 5, entryExtra: 'x', phone: '1' } },
      { payload: { name: 'Two', code: '1234A', id: expect.not.stringMatching('first') } },
    ]);
  });

  test('does not alert when a squelch closes', async () => {
    const { sendAll, outputs } = await load({ entries: [{ name: 'Farm', code: '88.5' }], windowSeconds: 0 });
    await sendAll(['on', 'off'].map((state, i) => irq({ type: 'ctcss', hz: 88.5, state }, 60 * i)));
    expect(outputs.map(alerted)).toEqual([['Farm'], [], []]);
  });

  test('with no book passes every event on as unlisted', async () => {
    const { sendAll, outputs } = await load({});
    const messages = [selcall('12345'), selcall('12345'), { type: 'vox', state: 'off' }, { type: 'two-tone', a: null }].map((event) => irq(event));
    expect(await sendAll(messages)).toEqual([]);
    expect(outputs[1].map(({ payload }) => payload)).toEqual(messages.map(({ payload }) => payload));
  });

  test('follows its file, and keeps the last good book through a bad edit or a deletion', async () => {
    const file = joinPath(scratchFolder(), 'book.csv');
    writeFileSync(file, 'name,code\nOld,00501\n');
    const { send, outputs, errors, status } = await load({ file, windowSeconds: 0 });
    const nameNow = async () => (await send(irq(selcall('00501'))), outputs[0].at(-1).payload.name);
    expect(await nameNow()).toBe('Old');
    writeFileSync(file, 'name,code\nStripped,501\n');
    await eventually(() => expect(errors()).toEqual([expect.stringMatching(/row 2.*leading zeros[^]*last good book/)]));
    rmSync(file);
    await eventually(() => expect(errors()[1]).toMatch(/no such file/));
    expect(await nameNow()).toBe('Old');
    expect(outputs[1]).toEqual([]);
    await eventually(() => expect(status().fill).toBe('red'));
    writeFileSync(`${file}.new`, 'name,code\nNew,00501\n');
    renameSync(`${file}.new`, file);
    await eventually(async () => expect(await nameNow()).toBe('New'));
    await eventually(() => expect(status().fill).toBe('green'));
  });

  test('that starts with a bad row says so, and still alerts the other crews', async () => {
    const { send, outputs, errors } = await load({ entries: [{ name: 'Bad', code: 501 }, { name: 'Good', code: 12345 }] });
    await send(irq(selcall('12345')));
    expect(alerted(outputs[0])).toEqual(['Good']);
    expect(errors()).toEqual([expect.stringMatching(/^row 1 \("Bad"\)/)]);
  });

  test('turns a name into a call from the right encoder alone, in the entry\'s tone set', async () => {
    const book = [{ name: 'Van', code: '216', digits: 3, type: 'CCIR' }, { name: 'Hall', a: 600.9, b: 788.5 }];
    const { received, getNode } = await loadFlow([directoryNode, selcallEncode, twoToneEncode], [
      { id: 'book', type: 'radio-directory', entries: book, wires: [[], [], ['five', 'two']] },
      { id: 'five', type: 'radio-selcall-encode', wires: [['out']] }, { id: 'two', type: 'radio-two-tone-encode', wires: [['out']] },
      { id: 'out', type: 'helper' },
    ]);
    await watch(getNode('book')).sendAll([{ topic: 'van', payload: ' van' }, { topic: 'hall', payload: 'Hall' }]);
    await eventually(() => expect(received.out.filter(({ audio }) => audio.end)).toHaveLength(2));
    const [van, hall] = ['van', 'hall'].map((name) => samplesOf(received.out.filter(({ topic }) => topic === name)));
    expect(van).toHaveLength(3 * 800);
    expect(frequencyOf(van.subarray(100, 700))).toBeCloseTo(1197, 0);
    expect(frequencyOf(hall.subarray(100, 7000))).toBeCloseTo(600.9, 0);
  });

  test('turns a name into the tone of a CTCSS encoder', async () => {
    const { received, getNode } = await loadFlow([directoryNode, ctcssEncode], [
      { id: 'book', type: 'radio-directory', entries: [{ name: 'Farm', code: '123.0' }], wires: [[], [], ['tone']] },
      { id: 'tone', type: 'radio-ctcss-encode', wires: [['out']] }, { id: 'out', type: 'helper' },
    ]);
    await watch(getNode('book')).send({ payload: 'Farm' });
    await watch(getNode('tone')).sendAll(framesOf(silence(1)));
    expect(frequencyOf(samplesOf(received.out).subarray(1000, 7000))).toBeCloseTo(123, 1);
  });

  test('turns names into DTMF keys, an XTCSS call and the code of a DCS encoder', async () => {
    const book = [{ name: 'Door', code: 'DTMF 07#' }, { name: 'Van', code: 'XTCSS 12' }, { name: 'Quarry', code: '023I' }];
    const schemes = ['dtmf', 'xtcss', 'dcs'];
    const { received, getNode } = await loadFlow([directoryNode, dtmfEncode, xtcssEncode, dcsEncode], [
      { id: 'book', type: 'radio-directory', entries: book, wires: [[], [], schemes] },
      ...schemes.flatMap((id) => [{ id, type: `radio-${id}-encode`, wires: [[`${id}Out`]] }, { id: `${id}Out`, type: 'helper' }]),
    ]);
    await watch(getNode('book')).sendAll(book.map(({ name }) => ({ payload: name })));
    await watch(getNode('dcs')).sendAll(framesOf(silence(1)));
    await eventually(() => expect(schemes.map((id) => received[`${id}Out`].filter(({ audio }) => audio.end).length)).toEqual([1, 1, 1]));
    const [keys, call, code] = schemes.map((id) => samplesOf(received[`${id}Out`]));
    [[941, 1336], [852, 1209], [941, 1477]].forEach((pair, i) => {
      for (const hz of pair) expect(amplitudeAt(keys.subarray(1600 * i, 1600 * i + 800), hz)).toBeGreaterThan(0.2);
    });
    expect(decodeAll(new XtcssDecoder(readSettings(XTCSS_DECODE_FIELDS, {})), join(silence(0.5), call, silence(0.5)))[0]).toMatchObject({ address: 12, voice: false });
    expect(decodeAll(new DcsDecoder(), code)[0]).toMatchObject({ code: '047', invertedCode: '023' });
  });

  test('sends nothing to the encoders for an alert, a pattern, an unknown name or rubbish', async () => {
    const { send, outputs } = await load({ entries: [{ name: 'Crew', code: '12345' }, { name: 'Many', code: '123??' }] });
    await send(irq(selcall('12345')));
    await send(outputs[0][0]);
    expect(await send({ ...outputs[0][0], payload: 'Crew' })).toMatch(/msg.irq/);
    expect(await send({ payload: 'Many' })).toMatch(/cannot be sent/);
    expect(await send({ payload: '__proto__' })).toMatch(/not in the address book/);
    expect(await send({ payload: null })).toMatch(/must be an event/);
    expect(outputs[2]).toEqual([]);
  });
});

describe('the command line', () => {
  const run = (book, ...args) => {
    const cwd = scratchFolder();
    writeFileSync(joinPath(cwd, 'book.csv'), book);
    writeFileSync(joinPath(cwd, 'call.wav'), wavOf(join(silence(0.5), CALL, silence(0.5))));
    return spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });
  };

  test('prints a book as it was understood', () => {
    const { status, stdout } = run('Description;ATone;BTone\nHall;600,9 Hz;788,5', 'directory', 'book.csv', '--json');
    expect([status, JSON.parse(stdout)]).toEqual([0, { name: 'Hall', type: 'two-tone', a: 600.9, b: 788.5 }]);
  });

  test('names the calls that it decodes', () => {
    const { stdout } = run('name,code\nCrew,81115', 'decode', 'call.wav', '--json', '--directory', 'book.csv');
    expect(JSON.parse(stdout)).toMatchObject({ code: '81115', name: 'Crew' });
  });

  test.for([[['directory', 'book.csv']], [['decode', 'call.wav', '--directory', 'book.csv']]])('%j fails on a bad row, and names it', ([args]) => {
    expect(run('name,code\nCrew,501', ...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/book.csv: row 2.*leading zeros/) });
  });
});
