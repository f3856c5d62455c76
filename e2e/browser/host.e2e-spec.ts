import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { startCollectd, startScrapedNode } from '../backends/support/collectors';
import { createRrd, run } from '../backends/support/servers';
import { temporaryFolder, waitFor } from '../support/processes';
import { startService } from '../support/service';
import { noise } from '../support/z-scores';
import { accessibilityFaults, axisTextsOf, openConsole, settled, textsOf } from './browser';

const HOST = '/#/sources?name=web1.example.net&range=5m';
const SPIKE = 1_700_000_040;

let service;
const tile = (page, name) => page.locator('.group:not(.unusual)').getByRole('article', { name, exact: true });
const results = (page) => textsOf(page.locator('.entries .metric'));

beforeAll(async () => {
  const path = temporaryFolder();
  startCollectd({ rrdtool: [`DataDir "${path}"`, 'RRARows 600', 'RRATimespan 600'] });
  for (const [name, jump] of Object.entries({ calm: 0, jumpy: 50 })) {
    const file = join(path, `web1_example_net/${name}/gauge.rrd`);
    createRrd(file, `--start ${SPIKE - 7200} --step 10 DS:value:GAUGE:20:U:U RRA:AVERAGE:0.5:1:720`);
    const valueAt = (n) => 10 + noise(n) + (n >= 700 ? jump : 0);
    run('rrdtool', [
      'update',
      file,
      ...Array.from({ length: 720 }, (_, n) => `${SPIKE - 7190 + n * 10}:${valueAt(n)}`),
    ]);
  }
  const [started, { url }] = await Promise.all([
    startService(),
    startScrapedNode({ more: ['meminfo', 'vmstat'] }),
  ]);
  service = started;
  const presets = (await service.get('/connectors')).flatMap((connector) => connector.presets);
  for (const [name, connector, settings] of [
    ['collectd', 'rrd', { path }],
    ['node_exporter', 'prometheus', { url }],
  ]) {
    const preset = presets.find(
      (one) => one.name === name && Boolean(one.settings.pattern?.includes('.rrd')) === (connector === 'rrd'),
    );
    await service.add({
      name,
      connector,
      filters: preset.filters,
      settings: { ...preset.settings, ...settings },
    });
  }
  // A rate needs two samples.
  const target = 'perSecond(node_exporter.*.node_intr_total.**)|isNonNull()|integral()|currentAbove(2)';
  const rates = async () =>
    (await fetch(`${service.url}/graphite/render?format=json&from=-1min&target=${target}`)).json();
  await waitFor(async () => expect(await rates()).toHaveLength(1));
});

it("a host's page has the metrics of all stores in groups, which load as they scroll in", async () => {
  const page = await openConsole(service, '/#/sources');
  await page.getByRole('link', { name: /^web1\.example\.net/ }).click();
  await page.getByText('entries from collectd, node_exporter').waitFor();
  await textsOf(page.locator('.group h2')).toEqual(
    expect.arrayContaining(['Unusual now', 'load', 'memory', 'node_cpu', 'node_memory', 'node_vmstat']),
  );
  await textsOf(tile(page, 'load.load').locator('.tile-key')).toEqual([
    expect.stringMatching(/^(\w+term ?){3}$/),
  ]);
  await textsOf(tile(page, 'memory').locator('.hint')).toEqual(['Physical memory in this state.']);
  await axisTextsOf(tile(page, 'memory')).toContainEqual(expect.stringMatching(/\d [MG]iB$/));

  const total = tile(page, 'node_memory_MemTotal_bytes');
  await settled(page);
  expect(await total.locator('canvas').count()).toBe(0);
  await total.scrollIntoViewIfNeeded();
  const kib = /MemTotal: +(\d+)/.exec(readFileSync('/proc/meminfo', 'utf8'))[1];
  await textsOf(total.locator('.tile-key')).toEqual([`Last ${Number((kib / 2 ** 20).toPrecision(4))} GiB`]);

  await total.locator('.u-over').hover();
  await expect.poll(() => page.locator('.readout.brief').count()).toBeGreaterThan(2);
  expect(await page.locator('.readout time').count()).toBe(1);

  const place = await page.evaluate('scrollY');
  await total.getByRole('link').click();
  await page.getByText('Memory information field MemTotal_bytes.').waitFor();
  await page.getByRole('heading', { name: 'Chart' }).waitFor();
  await page.goBack();
  await expect.poll(() => page.evaluate('scrollY')).toBe(place);
});

it("a tile leads to all of a metric's series, with processor time as a share", async () => {
  const page = await openConsole(service, `${HOST}&q=mode=idle`);
  await tile(page, 'node_cpu_seconds_total').getByRole('link').click();
  const cores = readFileSync('/proc/stat', 'utf8').match(/^cpu\d+/gm).length;
  await textsOf(page.locator('td.of-last')).toEqual(Array(cores).fill(expect.stringMatching(/^[\d.]+%$/)));
});

it('what is unusual comes first, and other spellings of the host can be added', async () => {
  const until = new Date((SPIKE - 1) * 1000).toISOString();
  const page = await openConsole(service, `/#/sources?name=web1.example.net&until=${until}`);
  await page.getByRole('button', { name: 'web1_example_net' }).click();
  const unusual = page.getByRole('region', { name: /^Unusual/ });
  await textsOf(unusual.locator('.tile h3')).toEqual(['jumpy.gauge']);
  await textsOf(unusual.locator('.hint')).toEqual([expect.stringMatching(/^▲ 10σ from (9|10)\.?\d*$/)]);
  await unusual.getByText(/The most unusual of 2 series\. Not scored: \d+ with/).waitFor();
});

it.each([
  ['cpu=0 mode=idle', ['node_cpu_seconds_total{cpu="0",job="node",mode="idle"}']],
  [
    'node_cpu_seconds_total{mode="idle", cpu="0"}',
    ['node_cpu_seconds_total{cpu="0",job="node",mode="idle"}'],
  ],
  ['glob:load.*.m*', ['load.load.midterm']],
  ['regexp:^node_load1\\b', ['node_load1{job="node"}']],
  ['simple:!*.midterm load.*', ['load.load.longterm', 'load.load.shortterm']],
])('the search takes %s', async (search, found) => {
  const page = await openConsole(service);
  await page.getByLabel('Search').fill(search);
  await results(page).toEqual(found);
});

it.each([
  ['light', 1280],
  ['dark', 1280],
  ['light', 390],
])('the pages with charts pass axe, %s and %i wide', async (colorScheme, width) => {
  for (const hash of [`${HOST}&q=load`, '/#/explore?q=cpu_sec&all=name%3Dnode_cpu_seconds_total&range=5m']) {
    const page = await openConsole(service, hash, { colorScheme, viewport: { width, height: 800 } });
    await page.locator('canvas').first().waitFor();
    expect(await accessibilityFaults(page), hash).toEqual([]);
  }
});
