/* global RED, window, AudioBufferSourceNode */
import { expect, test } from 'vitest';
import { openEditor } from '../support/browser';
import { startNodeRed } from '../support/node-red';
import { eventually } from '../support/programs';

const MARKUP = '<img src=x onerror=alert(1)>';
const password = 'password';
// Its bcrypt hash, as in Node-RED's own settings file.
const HASH = '$2a$08$zZWtXTja0fB1pzD4sHCMyOCMYz2Z6dNbM6tl8sJogENOMcxWV9DN.';

const SETTINGS = {
  httpAdminRoot: '/admin',
  adminAuth: {
    type: 'credentials',
    users: [{ username: 'reader', password: HASH, permissions: 'read' }, { username: 'narrow', password: HASH, permissions: ['flows.read'] }],
  },
};

const FLOW = [
  { id: 'page', type: 'inject', repeat: '1', props: [{ p: 'payload', v: '12345', vt: 'str' }, { p: 'topic', v: MARKUP, vt: 'str' }], wires: [['encode']] },
  { id: 'encode', type: 'radio-selcall-encode', wires: [['decode']] },
  { id: 'decode', type: 'radio-selcall-decode', wires: [['book'], ['monitor']] },
  { id: 'book', type: 'radio-directory', windowSeconds: 0, entries: [{ name: MARKUP, code: '12345' }], wires: [['monitor']] },
  { id: 'monitor', type: 'radio-monitor', name: MARKUP, wires: [] },
];

test('only those with permission may watch', async () => {
  const root = `${(await startNodeRed(FLOW, { settings: SETTINGS })).url}/admin`;
  const post = (path, body, headers = {}) => fetch(`${root}/${path}`, { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(body) });
  const poll = async (headers) => (await post('radio-monitor/poll', { filter: '', watch: [] }, headers)).status;
  const as = async (username, scope) => {
    const { access_token: token } = await (await post('auth/token', { client_id: 'node-red-admin', grant_type: 'password', scope, username, password })).json();
    expect(token).toBeTypeOf('string');
    return { authorization: `Bearer ${token}` };
  };
  expect([await poll(), await poll(await as('narrow', 'flows.read')), await poll(await as('reader', 'read'))]).toEqual([401, 401, 200]);
});

test('a call appears in the monitor, as text, behind a login and another root', { timeout: 300_000 }, async (context) => {
  const { url } = await startNodeRed(FLOW, { settings: SETTINGS });
  const { page, problems } = await openEditor(context, `${url}/admin/`, { login: { username: 'reader', password } });
  let polls = 0;
  page.on('request', (request) => (polls += request.url().endsWith('/admin/radio-monitor/poll')));
  const status = () => page.evaluate(() => RED.nodes.node('monitor').status?.text);
  await eventually(async () => expect(await status()).toBe('1 channel'));
  expect(polls).toBe(0);

  await page.evaluate(() => RED.sidebar.show('radio-monitor'));
  await page.locator('.radio-monitor-marks span', { hasText: `12345 ${MARKUP}` }).first().waitFor();
  expect(await page.locator('.radio-monitor-events li').first().textContent()).toContain(`12345${MARKUP}`);
  expect(await page.textContent('.radio-monitor-title')).toBe(MARKUP + MARKUP);
  expect(await page.locator('.radio-monitor img').count()).toBe(0);
  await page.waitForFunction(() => {
    const canvas = window.document.querySelector('.radio-monitor canvas');
    return canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some((value, i) => i % 4 === 1 && value > 200);
  });

  await page.evaluate(() => (AudioBufferSourceNode.prototype.start = function () {
    window.peak = Math.max(window.peak ?? 0, ...this.buffer.getChannelData(0));
  }));
  await page.click('.radio-monitor [aria-label=Listen]');
  // The encoder's level is -6 dB.
  await page.waitForFunction(() => Math.abs(window.peak - 0.5) < 0.03);

  // A click does nothing if the list is redrawn under it, or if its event is ahead of the audio that has been drawn.
  await eventually(async () => {
    await page.locator('.radio-monitor-events li').first().click();
    expect(await page.getAttribute('.radio-monitor [aria-label=Hold]', 'aria-pressed')).toBe('true');
  });
  const { x, y, width } = await page.locator('.radio-monitor canvas').boundingBox();
  // 30 pixels of labels, then 25 Hz a pixel down from 3525 Hz.
  await page.mouse.move(x + width - 5, y + 30 + 65.5);
  expect(await page.textContent('.radio-monitor output')).toMatch(/^1888 Hz, -\d+ dB$/);

  await page.evaluate(() => RED.sidebar.show('info'));
  await eventually(async () => expect(await status()).toBe('1 channel'));
  // The editor asks for its settings, and is refused, before it shows the login.
  expect(problems.filter((text) => !text.includes('401'))).toEqual([]);
});
