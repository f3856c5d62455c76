import { execFileSync } from 'node:child_process';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect } from 'vitest';
import { cleanUpLater } from '../support/processes';

/** Keeps in `canvas.texts` what a chart last wrote on its axes. */
const RECORD_CANVAS_TEXT = `{
  const { prototype } = CanvasRenderingContext2D;
  const { fillText, clearRect } = prototype;
  prototype.clearRect = function (...rest) { this.canvas.texts = []; clearRect.apply(this, rest); };
  prototype.fillText = function (text, ...rest) { this.canvas.texts.push(text); fillText.call(this, text, ...rest); };
}`;

let browser;

beforeAll(async () => {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  browser = await chromium.launch({
    executablePath,
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      // Browsers tell more to localhost than to other hosts, so a test can ask for one of those.
      '--host-resolver-rules=MAP *.test 127.0.0.1',
    ],
  });
});
afterAll(() => browser.close());

/** The test fails if the page throws, breaks its Content-Security-Policy, or asks another host for anything. */
export async function openConsole({ url }, hash = '', options = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, ...options });
  const faults = [];
  page.setDefaultTimeout(20_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => faults.push(dialog.message()));
  page.on(
    'console',
    (message) => /Content.Security.Policy/.test(message.text()) && faults.push(message.text()),
  );
  page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
  cleanUpLater(async () => {
    await page.close();
    expect.soft(faults).toEqual([]);
  });
  await page.addInitScript(RECORD_CANVAS_TEXT);
  await page.goto(url + hash);
  return page;
}

export const textsOf = (locator) =>
  expect.poll(async () => (await locator.allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim()));

export const axisTextsOf = (scope) =>
  expect.poll(() =>
    scope
      .locator('canvas')
      .first()
      .evaluate(({ texts }) => texts),
  );

export const settled = (page) =>
  expect.poll(() => page.locator('.skeleton, [aria-busy=true]').count()).toBe(0);

/** What axe finds wrong with labels, roles and contrast, and anything that is wider than the window. */
export async function accessibilityFaults(page) {
  await settled(page);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run({ preload: false })');
  const overflows = await page.evaluate('document.documentElement.scrollWidth > innerWidth');
  return [
    ...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    ...(overflows ? ['too wide'] : []),
  ];
}
