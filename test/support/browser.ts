// The editor in Chromium.
import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { need } from './programs';

const FLAGS = ['--disable-gpu', '--disable-quic', '--no-first-run', '--disable-background-networking', '--disable-component-update', '--disable-sync'];

/** Opens an editor until the test ends. `problems` collects its errors, including those that it catches from nodes and logs. */
export async function openEditor(context, url, { login } = {}) {
  const [executablePath] = need(context, 'chromium');
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1500, height: 1000 } });
  page.setDefaultTimeout(90_000);
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (line) => (line.type() === 'error' || /onedit|onpalette|error/i.test(line.text())) && problems.push(line.text()));
  await page.goto(url);
  if (login) {
    await page.fill('#node-dialog-login-username', login.username);
    await page.fill('#node-dialog-login-password', login.password);
    await page.click('#node-dialog-login-submit');
  }
  await page.waitForSelector('.red-ui-palette-node[data-palette-type="radio-monitor"]', { state: 'attached' });
  await page.waitForFunction('RED.workspaces.active()');
  await page.waitForSelector('#red-ui-loading-progress', { state: 'hidden' });
  return { page, problems };
}
