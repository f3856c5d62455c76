import { resolve } from 'node:path';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { textOf } from '../support/docs';
import { graphiteProvider, rule, startService } from '../support/service';
import { startStandIn } from '../support/stand-in';
import { accessibilityFaults, openConsole, textsOf } from './browser';

const MARKUP = '<img src=x onerror=alert(1)>';
const NAMES = [
  ...Array.from({ length: 60 }, (_, n) => `web${n % 10}.cpu${Math.floor(n / 10)}`),
  `${MARKUP}.${MARKUP}`,
  'glob:*.disk',
  MARKUP,
];

const graphite = ({ path, body }) => {
  if (path.endsWith('index.json')) return NAMES;
  const form = new URLSearchParams(body);
  return NAMES.map((target) => ({
    target,
    datapoints: [1, 3].map((value) => [value, Number(form.get('until')) - 60 * value]),
  }));
};

let service, upstream;
const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const link = (scope, name) => scope.getByRole('link', { name, exact: true });
const entryRows = (page) => page.locator('.entries li');

beforeAll(
  async () => void (service = await startService({ config: { http: { base_path: '/tools/metricat' } } })),
);
beforeEach(async () => {
  await service.clear();
  upstream = await startStandIn(graphite);
});

it('leads from an empty instance, through a preset and its preview, to a chart', async () => {
  const page = await openConsole(service);
  await link(page, 'Add your first provider').click();
  await page.getByLabel('Connector').selectOption('rrd');
  await page.getByLabel('Path').fill(resolve('examples/rrd'));
  await page.getByLabel('Preset').selectOption('collectd');
  await textsOf(page.locator('.traces li')).toEqual(
    expect.arrayContaining([
      'db1_example_net/cpu/percent-user.rrd:value:AVERAGE rule 1 metric cpu/percent-user/value/average → cpu/percent-user/value rule 2 metric cpu/percent-user/value → cpu/percent-user rule 3 metric cpu/percent-user → cpu.percent-user db1_example_net › cpu.percent-user gauge, percent: Share of processor time spent in this state.',
      'db1_example_net/cpu/percent-user.rrd:value:MAX discarded rule 0 metric cpu/percent-user/value/max → dropped',
    ]),
  );
  await button(page, 'Save provider').click();
  await link(page, '15').click();
  await page.getByLabel('Search').pressSequentially('WEB1 short');
  await textsOf(entryRows(page)).toEqual(['load.load.shortterm web1_example_net · collectd']);
  await entryRows(page).getByRole('link').click();

  await page.getByText('No data in this range').waitFor();
  await button(page, 'Earlier…').click();
  await page.getByLabel('Until', { exact: true }).fill('2026-01-01T18:00');
  await button(page, '1d').click();
  await page.getByRole('img', { name: 'Chart of load.load.shortterm' }).locator('canvas').waitFor();
  await page.reload();
  await page.locator('.plot canvas').waitFor();
  expect([
    await page.getByLabel('Search').inputValue(),
    await button(page, '1d').getAttribute('aria-pressed'),
  ]).toEqual(['WEB1 short', 'true']);
});

it("the README's link shows a host of the example", async () => {
  await service.add(JSON.parse(textOf('examples/rrd-provider.json')));
  const page = await openConsole(service, /localhost:12003(\/#[^)\s]+)/.exec(textOf('README.md'))[1]);
  await textsOf(page.locator('.tile-key')).toEqual(
    ['Last', 'shortterm', 'Last'].map((text) => expect.stringContaining(text)),
  );
});

describe('Explore', () => {
  it('pages and narrows with counts, by keyboard too, and Back undoes it', async () => {
    await service.add(graphiteProvider(upstream));
    const page = await openConsole(service);
    await button(page, 'Next entries').click();
    await page.getByText('51–62 of 62').waitFor();
    await page.keyboard.press('/');
    await page.keyboard.type('cpu');
    await page
      .getByRole('region', { name: 'Sources' })
      .getByRole('button', { name: 'web3 6' })
      .press('Enter');
    await textsOf(page.getByRole('region', { name: 'Metrics' }).getByRole('button')).toEqual(
      [0, 1, 2, 3, 4, 5].map((n) => `cpu${n} 1`),
    );
    await page.goBack();
    await page.getByText('1–50 of 60').waitFor();
  });

  it('arrows, Space and Escape go through the list, which keeps its place', async () => {
    await service.add(graphiteProvider(upstream));
    const page = await openConsole(service, '/#/explore?q=cpu');
    await page.getByText('60 entries').waitFor();
    await page.keyboard.press('/');
    for (let n = 0; n < 31; n++) await page.keyboard.press('ArrowDown');
    await page.keyboard.press('ArrowUp');
    const place = await page.locator(':focus').boundingBox();
    await page.keyboard.press('Enter');
    await textsOf(page.locator('.legend tbody tr')).toEqual(['cpu5 1 2 3 3 1']);
    expect(await page.locator(':focus').boundingBox()).toEqual(place);
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Space');
    await textsOf(page.locator('.legend td:first-child')).toEqual(['web4 · cpu5', 'web5 · cpu0']);
    await page.keyboard.press('Escape');
    await textsOf(page.getByRole('status')).toEqual(['60 entries']);
    await page.keyboard.press('Escape');
    await textsOf(page.getByRole('status')).toEqual(['62 entries']);
  });

  it.each([
    ['q=web3 cpu9', 'Try web3: 6 entries'],
    ['q=cpu*', 'Try glob:cpu*: 60 entries'],
    ['q=cpu1{a="b"}', 'Try cpu1: 10 entries'],
    ['q=disk&source=web1', 'Try without the filters: 1 entry'],
  ])('says what to try when %s matches nothing', async (query, advice) => {
    await service.add(graphiteProvider(upstream));
    const page = await openConsole(service, `/#/explore?${query}`);
    await textsOf(page.locator('.suggestions li')).toContain(advice);
    await page.locator('.suggestions a').first().click();
    await entryRows(page).first().waitFor();
  });

  it('shows who answers and who is shadowed', async () => {
    await service.add(
      graphiteProvider(upstream, { name: 'low', filters: [rule('rewrite', 'origin', '.+', 'p')] }),
    );
    await service.add(graphiteProvider(upstream, { priority: 1 }));
    const page = await openConsole(service, '/#/explore?o=p&s=web1&m=cpu0');
    await textsOf(page.locator('.chart-heading dl')).toEqual(['Source web1 Origin p Provider p Shadows low']);
  });

  it('takes a name that looks like a pattern as a name', async () => {
    await service.add(graphiteProvider(upstream));
    await textsOf(entryRows(await openConsole(service, '/#/explore?source=glob:*'))).toEqual([
      'disk glob:* · p',
    ]);
  });
});

describe('access', () => {
  const tokens = [
    { name: 'ops', token: 'admin-token', role: 'admin' },
    { name: 'panel', token: 'reader-token' },
  ];
  const controls = (page) => textsOf(page.locator('main :is(button, .button)'));

  it('asks for a token, and shows editing controls only to an admin', async () => {
    const guarded = await startService({ config: { auth: { tokens } }, token: 'admin-token' });
    await guarded.add(graphiteProvider(upstream));
    const page = await openConsole(guarded, '/#/providers');
    async function signIn(token) {
      await page.getByLabel('Access token').fill(token);
      await page.keyboard.press('Enter');
    }
    await signIn('wrong');
    await page.getByText('The token is not valid').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await signIn('reader-token');
    await link(page, 'p').waitFor();
    await controls(page).toEqual([]);
    await button(page, 'Sign out').click();
    await signIn('admin-token');
    await controls(page).toEqual(['Add provider', 'Refresh', 'Edit', 'Disable', 'Duplicate', 'Delete']);
  });

  it('shows none on a read-only instance, and says when the server has gone', async () => {
    const first = await startService();
    await first.add(graphiteProvider(upstream));
    await first.server.stop();
    const readOnly = await startService({ dataDir: first.dataDir, args: ['--read-only'] });
    const page = await openConsole(readOnly, '/#/providers');
    await controls(page).toEqual(['Refresh']);
    await readOnly.server.stop();
    await textsOf(page.getByRole('alert')).toEqual(['The server cannot be reached Try again']);
  });

  it('is not served with enable_ui off, and otherwise has a strict policy', async () => {
    expect((await fetch((await startService({ config: { http: { enable_ui: false } } })).url)).status).toBe(
      404,
    );
    const policy = (await fetch(service.url)).headers.get('content-security-policy');
    expect([policy.includes("default-src 'none'"), /unsafe|\*|data:/.test(policy)]).toEqual([true, false]);
  });
});

it.each([
  ['light', 1280],
  ['dark', 1280],
  ['light', 360],
])('every page keeps names as text, and passes axe, %s and %i wide', async (colorScheme, width) => {
  const { id } = await service.add(
    graphiteProvider(upstream, { description: MARKUP, filters: [rule('rewrite', 'metric', 'cpu', '$1_x')] }),
  );
  const chart = `explore?${new URLSearchParams({ o: 'p', s: MARKUP, m: MARKUP, source: MARKUP })}`;
  await service.create({ name: 'draft', connector: 'rrd' });
  for (const [path, text] of [
    [chart, 'Mean'],
    [`sources?${new URLSearchParams({ name: MARKUP })}`, 'Last'],
    ['sources', MARKUP],
    ['providers', 'failing'],
    [`providers/${id}`, 'added'],
    [`providers/${id}/edit`, 'kept'],
    ['overview', MARKUP],
  ]) {
    const page = await openConsole(service, `/#/${path}`, { colorScheme, viewport: { width, height: 800 } });
    await page.getByText(text).first().waitFor();
    expect(await accessibilityFaults(page), path).toEqual([]);
    expect(await page.locator('main img').count()).toBe(0);
    await page.close();
  }
});
