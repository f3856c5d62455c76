import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { startPrometheus } from '../backends/support/collectors';
import { rendered } from '../support/graphite';
import { graphiteProvider, startService } from '../support/service';
import { raw, startStandIn } from '../support/stand-in';
import { accessibilityFaults, axisTextsOf, openConsole, settled, textsOf } from './browser';

const END = Math.floor(Date.now() / 3_600_000) * 3600 - 3600;
const GIB = 2 ** 30;
const iso = (seconds) => new Date(seconds * 1000).toISOString().replace('.000', '');

/** A value for each minute of the hour before END, and a few before it. */
const series = (__name__, instance, valueAt, labels = {}) => ({
  labels: { __name__, instance, ...labels },
  points: Array.from({ length: 71 }, (_, n) => n - 10)
    .map((minute) => [END - 3600 + minute * 60, valueAt(minute)])
    .filter(([, value]) => value !== undefined),
});

let service;
const button = (scope, name) => scope.getByRole('button', { name, exact: true });
const legend = (page) => textsOf(page.locator('.legend tbody tr'));
const entry = (m, s = 'web1', o = 'prom') => Object.entries({ o, s, m });
const openChart = (parameters, options = {}) =>
  openConsole(service, `/#/chart?${new URLSearchParams([...parameters, ['until', iso(END)]])}`, options);

/** Points at a minute of the hour. */
async function hover(page, minute) {
  const { x, y, width } = await page.locator('.u-over').first().boundingBox();
  await page.mouse.move(x + (width * minute) / 60, y + 20, { steps: 2 });
}

async function downloaded(page, format) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, format).click()]);
  return readFileSync(await download.path(), 'utf8');
}

beforeAll(async () => {
  const [prometheus, started] = await Promise.all([
    startPrometheus([
      // 2 KiB a second, with a restart in the 30th minute.
      series('sent_bytes_total', 'web1', (minute) => 2048 * 60 * (minute < 30 ? minute + 1000 : minute - 29)),
      series('sent_bytes_total', 'web2', (minute) => 1024 * 60 * (minute + 10)),
      series('free_bytes', 'web1', (minute) => (minute === 20 ? 3 : 1.5) * GIB),
      series('wait_seconds', 'web1', () => 0.004),
      series('odds', 'web1', () => 0.00005),
      series('rows', 'web1', () => 2.5e9),
      series('patchy', 'web1', (minute) => (minute <= 15 || minute === 30 || minute >= 45 ? 5 : undefined)),
      series('odd', '=cmd|x', () => 1, { note: "it's $(false)" }),
    ]),
    startService({ config: { http: { base_path: '/tools/metricat' } } }),
  ]);
  service = started;
  await service.add({ name: 'prom', connector: 'prometheus', settings: { url: prometheus.url } });
});

describe('with no setting', () => {
  it('a counter is a rate, across a restart too, until the switch is turned', async () => {
    const page = await openChart(entry('sent_bytes_total'));
    await legend(page).toEqual([`sent_bytes_total${' 2 KiB/s'.repeat(5)}`]);
    await axisTextsOf(page).toEqual(expect.arrayContaining(['0 B/s', '1 KiB/s', '2 KiB/s']));
    await page.getByRole('switch', { name: 'Counters as rates' }).click();
    await page.reload();
    // The lowest is one minute's worth, and the last is 31 minutes'.
    await legend(page).toEqual([expect.stringMatching(/^sent_bytes_total 120 KiB .* 3\.633 MiB$/)]);
  });

  it.each([
    ['free_bytes', '1.5 GiB', '2 GiB'],
    ['wait_seconds', '4 ms', '2 ms'],
    ['odds', '0.00005', '0.00004'],
    ['rows', '2.5G', '2G'],
  ])('%s reads %s, on an axis with %s', async (metric, last, mark) => {
    const page = await openChart(entry(metric));
    await textsOf(page.locator('td.of-last')).toEqual([last]);
    await axisTextsOf(page).toContain(mark);
  });

  it('a gap is a break, and a lone point is a dot, beside a series with other timestamps', async () => {
    const page = await openChart([...entry('patchy'), ['t', 'timeFunction("t",7)|scale(0)']]);
    await axisTextsOf(page).toContain('5');
    const hasFirstColour = (plot, minute) => {
      const [canvas, over] = [plot.querySelector('canvas'), plot.querySelector('.u-over')];
      const x = Math.round(over.offsetLeft + (over.offsetWidth * minute) / 60);
      const { data } = canvas.getContext('2d').getImageData(x, 0, 1, over.offsetHeight / 2);
      return data.some((red, n) => n % 4 === 0 && data[n + 3] > 100 && data[n + 1] - red > 80);
    };
    const minutes = [5, 14.5, 20, 29, 30, 31.5, 40, 50];
    const drawn = await Promise.all(minutes.map((at) => page.locator('.plot').evaluate(hasFirstColour, at)));
    expect(minutes.filter((_, n) => drawn[n])).toEqual([5, 14.5, 30, 50]);
  });

  it('the readout has seconds and the time zone', async () => {
    const page = await openChart(entry('free_bytes'), { timezoneId: 'Asia/Kolkata' });
    await hover(page, 20);
    const local = iso(END - 2400 + 5.5 * 3600)
      .replace('T', ' ')
      .replace('Z', '');
    await textsOf(page.locator('.readout')).toEqual([`${local} GMT+5:30 3 GiB`]);
  });
});

it('a zoom is labelled, and can be reset', async () => {
  const page = await openChart(entry('free_bytes'));
  await hover(page, 30);
  await page.mouse.down();
  await hover(page, 45);
  await page.mouse.up();
  await textsOf(page.locator('td.of-max')).toEqual(['1.5 GiB']);
  await textsOf(page.locator('.zoom span')).toEqual([
    expect.stringMatching(/^Zoomed to .*:(29|30):\d\d to .*:(44|45):\d\d /),
  ]);
  await button(page, 'Reset zoom').click();
  await textsOf(page.locator('td.of-max')).toEqual(['3 GiB']);
});

it("auto-refresh moves on, by the server's clock and not the browser's", async () => {
  const page = await openConsole(service, '/#/overview');
  await page.clock.install({ time: new Date('2001-01-01') });
  await page.reload();
  const reads = [];
  page.on('request', (request) => request.url().endsWith('/points') && reads.push(request.postDataJSON()));
  await page.goto(`${service.url}/#/chart?${new URLSearchParams(entry('rows'))}&range=6h&refresh=5m`);
  await textsOf(page.locator('td.of-last')).toEqual(['2.5G']);
  expect(reads).toHaveLength(1);
  await page.clock.fastForward('05:01');
  await expect.poll(() => reads.length).toBe(2);
  await settled(page);
  await page.getByLabel('Auto-refresh').selectOption('off');
  await page.clock.fastForward('10:00');
  await settled(page);
  expect(reads).toHaveLength(2);
});

it('three units get three axes, and series can be hidden, all in the URL', async () => {
  const page = await openChart(['free_bytes', 'wait_seconds', 'rows'].flatMap((metric) => entry(metric)));
  await textsOf(page.locator('.legend td:first-child')).toEqual([
    'free_bytes',
    'wait_seconds (right axis)',
    'rows',
  ]);
  await axisTextsOf(page).toEqual(expect.arrayContaining(['2 GiB', '2 ms']));
  await axisTextsOf(page.locator('.plot').nth(1)).toContain('2G');
  await page.getByRole('checkbox', { name: 'rows' }).click({ modifiers: ['Shift'] });
  await page.reload();
  await axisTextsOf(page).toContain('2G');
  expect(await page.locator('.plot').count()).toBe(1);
});

it('one click shows a metric on all hosts, as a target that gives the same rates', async () => {
  const page = await openChart(entry('sent_bytes_total'));
  await button(page, 'On all hosts').click();
  await legend(page).toEqual([`web1${' 2 KiB/s'.repeat(5)}`, `web2${' 1 KiB/s'.repeat(5)}`]);
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await button(page, 'Grafana target').click();
  await page.getByText('is on the clipboard').waitFor();
  const target = await page.evaluate('navigator.clipboard.readText()');
  expect(target).toBe('perSecond(prom.*.sent_bytes_total)');
  const both = await rendered(service, { target, from: END - 600, until: END - 60 });
  expect(both.map(({ datapoints }) => datapoints.at(-1)[0])).toEqual([2048, 1024]);
});

it('downloads and the curl command keep odd names as text', async () => {
  const metric = 'odd{note="it\'s $(false)"}';
  const page = await openChart([...entry(metric, '=cmd|x'), ['t', `alias(prom.web1.odds,"=1+'1'")`]]);
  const rows = (await downloaded(page, 'CSV')).split('\r\n');
  expect([rows[0], rows[1], rows.at(-2)]).toEqual([
    '\ufeffseries,time,value,unit',
    `"prom =cmd|x odd{note=""it's $(false)""}",${iso(END - 3600)},1,`,
    `"'=1+'1'",${iso(END)},0.00005,`,
  ]);
  const { series: saved } = JSON.parse(await downloaded(page, 'JSON'));
  expect(saved[0]).toMatchObject({
    source: '=cmd|x',
    metric,
    points: series('', '', () => 1).points.slice(10),
  });

  await button(page, 'curl').click();
  const output = execFileSync('sh', ['-c', await page.getByLabel('The command').inputValue()], {
    encoding: 'utf8',
  });
  expect(output).toContain(JSON.stringify(saved[0].points));
  expect(output).toContain(`"target":"=1+'1'"`);
});

describe('the expression box', () => {
  const options = (page) => textsOf(page.getByRole('option').locator('code'));

  it('completes functions, paths and tags', async () => {
    const page = await openChart([]);
    const box = page.getByLabel('New Graphite expression');
    await box.pressSequentially('sumSeriesW');
    await options(page).toEqual(['sumSeriesWithWildcards()']);
    await box.fill('diffSer');
    await options(page).toContain('diffSeries()');
    await box.press('Tab');
    await box.pressSequentially('prom.w');
    await options(page).toEqual(['web1', 'web2']);
    expect(await accessibilityFaults(page)).toEqual([]);
    await box.press('ArrowDown');
    await box.press('Enter');
    await box.pressSequentially("rows,seriesByTag('metric=ro");
    await options(page).toEqual(['rows']);
    await page.getByRole('option', { name: 'rows' }).click();
    await box.pressSequentially("'))");
    expect(await box.inputValue()).toBe("diffSeries(prom.web1.rows,seriesByTag('metric=rows'))");
    await box.press('Enter');
    await textsOf(page.locator('td.of-last')).toEqual(['0']);
  });

  it('marks a fault in place, and the other series stay', async () => {
    const page = await openChart([...entry('rows'), ['t', 'scale(nosuch(a),2)'], ['t', 'no.such.path']]);
    await textsOf(page.locator('.expression [role=alert]')).toEqual([
      expect.stringContaining('nosuch'),
      'This gives no series.',
    ]);
    expect(await page.locator('.expression mark').evaluate((mark) => mark.previousSibling.data)).toBe(
      'scale(',
    );
    await textsOf(page.locator('td.of-last')).toEqual(['2.5G']);
  });
});

it('a failing provider shows in the navigation and on its charts, until a retry works', async () => {
  const working = ({ path, body }) =>
    path.endsWith('index.json')
      ? ['web1.rows']
      : [
          {
            target: 'web1.rows',
            datapoints: [120, 60].map((ago) => [7, new URLSearchParams(body).get('until') - ago]),
          },
        ];
  const upstream = await startStandIn(working);
  const { id } = await service.add(graphiteProvider(upstream, { name: 'carbon' }));
  upstream.answer = raw(503);
  await service.refresh(id);

  const host = await openConsole(service, '/#/sources?name=web1&q=rows');
  await textsOf(host.locator('.tile-trouble')).toEqual(['carbon is failing Try again']);
  const page = await openChart([...entry('rows'), ...entry('rows', 'web1', 'carbon')]);
  await textsOf(page.getByRole('alert')).toEqual([expect.stringMatching(/^carbon is failing\. .*HTTP 503/)]);
  await textsOf(page.locator('td.of-last')).toEqual(['2.5G', '–']);
  for (const link of [page.locator('.failures'), page.getByRole('alert').getByRole('link')])
    expect(await link.getAttribute('href')).toBe(`#/providers/${id}`);
  expect(await accessibilityFaults(page)).toEqual([]);

  upstream.answer = working;
  await button(page, 'Try again').click();
  await textsOf(page.locator('td.of-last')).toEqual(['2.5G', '7']);
  await textsOf(page.locator('.failures, .notice')).toEqual([]);
});
