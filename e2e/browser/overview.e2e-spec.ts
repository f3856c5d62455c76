import { beforeAll, expect, it } from 'vitest';
import { graphiteProvider, startService } from '../support/service';
import { startStandIn } from '../support/stand-in';
import { accessibilityFaults, openConsole, textsOf } from './browser';

const MARKUP = '<img src=x>';
const FIRST = [
  ...Array.from({ length: 12 }, (_, n) => `web1.cpu{cpu="${n}",mode="${n < 9 ? 'idle' : MARKUP}"}`),
  `web1.${'long'.repeat(30)}{mode="idle"}`,
  'web1.net.in',
  'web1.network',
  'db1.example.net',
];

let service;

beforeAll(async () => {
  service = await startService();
  const upstream = await startStandIn(FIRST.slice(3));
  const { id } = await service.add(graphiteProvider(upstream, { name: 'first' }));
  upstream.answer = FIRST;
  await service.refresh(id);
  await service.add(graphiteProvider(await startStandIn(['db1.load']), { name: 'second' }));
  // The origin is the provider's name, unless a rule gives it another.
  const filters = [{ action: 'rewrite', target: 'origin', pattern: '.+', into: 'first' }];
  await service.add(
    graphiteProvider(await startStandIn(['web1.net.in', 'db1.up']), { name: 'third', filters }),
  );
});

const tile = (page, name) => page.getByRole('region', { name });

it('breaks entries down, and shows growth', async () => {
  const page = await openConsole(service, '/#/overview');
  await textsOf(tile(page, 'Providers').locator('li')).toEqual([
    'first 16 88.9%',
    'second 1 5.6%',
    'third 1 5.6% and 1 that another provider shadows',
  ]);
  await textsOf(tile(page, 'Metric names').locator('li').first()).toEqual(['cpu 12 66.7%']);
  await textsOf(tile(page, 'Growth').locator('li')).toEqual([
    expect.stringMatching(/^first \+3 3 added, 0 removed since /),
  ]);
  expect(
    await tile(page, 'Sources').getByRole('link', { name: 'db1', exact: true }).getAttribute('href'),
  ).toBe('#/sources?name=db1');

  const labels = tile(page, 'Labels').locator('.share-row');
  await textsOf(labels).toEqual(['mode 2 values 13 72.2%', 'cpu 12 values 12 66.7%']);
  await page.getByRole('button', { name: 'Most values' }).click();
  await page.getByRole('button', { name: '12 values of cpu' }).click();
  await page.getByRole('button', { name: 'Show 2 more' }).click();
  await expect.poll(() => page.getByRole('group', { name: 'Values of cpu' }).locator('li').count()).toBe(12);
  await textsOf(labels.first()).toEqual(['cpu 12 values 12 66.7%']);
});

it.each([
  ['light', 1280],
  ['dark', 390],
])('is accessible in %s at %i px, and each count links to that many entries', async (colorScheme, width) => {
  const page = await openConsole(service, '/#/overview', { colorScheme, viewport: { width, height: 800 } });
  await page.getByRole('button', { name: '2 values of mode' }).click();
  await page.getByRole('link', { name: MARKUP, exact: true }).waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);

  const filters = new Set();
  for (const link of await page.locator('a.number').all()) {
    const query = (await link.getAttribute('href')).replace('#/explore', '');
    const entries = await service.get(`/catalog/series${query}`);
    expect(entries, query).toHaveLength(Number(await link.innerText()));
    filters.add(query.split('=')[0]);
  }
  expect([...filters].sort()).toEqual(['?label', '?name', '?prefix', '?provider', '?source']);
});
