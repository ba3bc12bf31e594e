import { expect, test } from 'vitest';
import { join, silence } from '../support/signals';
import { decode, keys } from './support';

const commandsIn = (audio, settings) => decode(audio, { commands: true, ...settings }).filter(({ type }) => type === 'dtmf-command');
const briefly = (audio, settings) => commandsIn(audio, settings).map(({ code, reason }) => `${code} ${reason}`);

test('keys are gathered up to the terminator, the time-out or the end of the stream', () => {
  expect(briefly(join(keys('*12#34'), silence(3), keys('56')))).toEqual(['*12 terminator', '34 timeout', '56 end']);
});

test('a command starts with its first key, and times out counting from when its last was let go', () => {
  const [command] = commandsIn(join(keys('12', { on: 2 }), silence(2)), { timeoutSeconds: 1 });
  expect(command).toMatchObject({ code: '12', start: expect.closeTo(0.203, 2), at: expect.closeTo(0.203 + 2.06 + 2 + 1, 1) });
});

test('a terminator alone is an empty command', () => expect(briefly(keys('#'))).toEqual([' terminator']));

test('the terminator can be another key, or none', () => {
  expect(briefly(keys('1#2*'), { terminator: '*' })).toEqual(['1#2 terminator']);
  expect(briefly(keys('1#2*'), { terminator: 'none' })).toEqual(['1#2* end']);
});

test('a run of over 256 keys is no command, and the next is unharmed', () => {
  expect(briefly(keys(`${'1'.repeat(257)}#42#`, { on: 0.04, off: 0.04 }))).toEqual(['42 terminator']);
});

test('nothing is gathered unless that is set', () => expect(commandsIn(keys('12#'), { commands: false })).toEqual([]));
