import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { startNodeRed } from '../support/node-red';
import { need } from '../support/programs';

test('the directory\'s table explains each row, takes pasted cells and saves them as text', async (context) => {
  const [executablePath] = need(context, 'chromium');
  const entries = [{ name: 'Chief', code: '00501', district: 'North' }, { name: '<b>Deputy</b>', code: '502' }];
  const { url } = await startNodeRed([{ id: 'book', type: 'radio-directory', entries, wires: [[], [], []] }]);
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1300, height: 850 } });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(url);
  await page.locator('#book').dblclick();
  await page.getByLabel('Add an entry').click();
  await page.getByLabel('Name, row 3').evaluate((input) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', 'Station 1\t\t600,9\t788,5\r\nStation 2\tQC2 223\r\n');
    input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  });
  expect(await page.locator('.radio-verdict').allTextContents())
    .toEqual(['selcall 00501', expect.stringMatching(/^the code 502 is short/), 'two-tone 600.9/788.5 Hz', 'two-tone 634.5/669.9 Hz']);

  await page.getByLabel('Code, row 2').fill('00502');
  await page.locator('#node-dialog-ok').click();
  await expect.poll(() => page.evaluate('RED.nodes.node("book").entries'), { timeout: 60_000 }).toEqual([
    entries[0], { name: '<b>Deputy</b>', code: '00502' }, { name: 'Station 1', a: '600,9', b: '788,5' }, { name: 'Station 2', code: 'QC2 223' },
  ]);
  expect(await page.evaluate('RED.nodes.dirty()')).toBe(true);
  expect(errors).toEqual([]);
});
