import { readFileSync } from 'node:fs';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { graphiteWith, render, rendered, targetsOf } from './support/graphite';
import { graphiteProvider, rule, startService } from './support/service';
import { raw, startStandIn } from './support/stand-in';

const T = 1_700_000_040;
const PERIOD = { from: T - 60, until: T + 120 };
const minutes = (...values) => values.map((value, n) => [T + n * 60, value]);
const valuesOf = (all) => all.map(({ datapoints }) => datapoints.map(([value]) => value));

let service;
beforeAll(async () => {
  const limits = {
    graphite_target_length: 2000,
    graphite_nesting: 8,
    graphite_braces: 100,
    graphite_series: 50,
    graphite_points: 20_000,
  };
  service = await startService({ config: { limits } });
});
beforeEach(async () => void (await service.clear()));

async function addGraphite(data, fields = {}, to = service) {
  const upstream = await startStandIn(graphiteWith(data));
  await to.add(graphiteProvider(upstream, fields));
  upstream.requests.length = 0;
  return upstream;
}

describe("Grafana's requests", () => {
  it('for health get a valid reply, with or without times', async () => {
    for (const times of [
      {},
      { from: 'undefined', until: 'undefined', maxDataPoints: 0 },
      { from: '-1h', until: 'now' },
    ])
      expect(valuesOf(await rendered(service, { target: 'constantLine(100)', ...times }))).toEqual([
        [100, 100, 100],
      ]);
  });

  it('for a panel get each target under its letter', async () => {
    await addGraphite({ 'a.x': minutes(1, null, 3), 'a.y': minutes(4, 5, 6) });
    const target = [
      'aliasSub(p.a.x, "(^.*$)", "\\1 A")',
      'aliasSub(sumSeries(p.a.{x,y}), "(^.*$)", "\\1 B")',
    ];
    expect(
      await rendered(service, { target, ...PERIOD, maxDataPoints: 1200, cacheTimeout: 60, meta: true }),
    ).toMatchObject([
      {
        target: 'p.a.x A',
        tags: { source: 'a' },
        datapoints: [
          [1, T],
          [null, T + 60],
          [3, T + 120],
        ],
      },
      {
        target: 'sumSeries(p.a.{x,y}) B',
        datapoints: [
          [5, T],
          [5, T + 60],
          [9, T + 120],
        ],
      },
    ]);
  });

  it('for the example dashboard all get values', async () => {
    await service.add(JSON.parse(readFileSync('examples/rrd-provider.json', 'utf8')));
    const [source] = parse(readFileSync('examples/grafana/datasource.yaml', 'utf8')).datasources;
    const { panels, templating, time } = JSON.parse(readFileSync('examples/grafana/dashboard.json', 'utf8'));
    const body = new URLSearchParams({ query: templating.list[0].query });
    const hosts = await (
      await fetch(`${service.url}${new URL(source.url).pathname}/metrics/find`, { method: 'POST', body })
    ).json();
    const [from, until] = [time.from, time.to].map((text) => Date.parse(text) / 1000);
    for (const { datasource, targets } of panels) {
      expect(datasource).toEqual({ type: source.type, uid: source.uid });
      for (const { target } of targets) {
        const filled = target.replace('$host', `{${hosts.map(({ text }) => text)}}`);
        const all = await rendered(service, { target: filled, from, until, noNullPoints: 1 });
        expect(all.map(({ target }) => target).join(), target).toMatch(
          /^(?:all hosts|db1.example.net,web1.example.net,web2.example.net)$/,
        );
      }
    }
  });
});

it('a request with no body, as vmalert sends it, and one for no series are answered', async () => {
  const url = `${service.url}/graphite/render/?format=json&from=-5mins&target=NonExistingTarget`;
  for (const options of [{}, { method: 'POST', headers: { 'content-type': 'application/json' } }])
    expect(await (await fetch(url, options)).json()).toEqual([]);
});

it('all leaves of all targets are read together, once each, in one batch for each provider', async () => {
  const data = { 'a.x': minutes(1, 2, 3), 'a.y': minutes(4, 5, 6) };
  const upstreams = [await addGraphite(data), await addGraphite(data, { name: 'q' })];
  const target = ['p.a.x', 'divideSeries(sumSeries(*.a.*),scale(q.a.y,2))', "seriesByTag('metric=x')"];
  expect(await rendered(service, { target, ...PERIOD })).toHaveLength(4);
  for (const { requests } of upstreams)
    expect(requests.map((one) => targetsOf(one).sort())).toEqual([['a.x', 'a.y']]);
});

it('an entry is filled from its other providers', async () => {
  await addGraphite({ 'a.x': minutes(null, 2, 3) }, { priority: 1 });
  await addGraphite(
    { 'a.x': minutes(1, 9, 9) },
    { name: 'old', filters: [rule('rewrite', 'origin', '.+', 'p')] },
  );
  expect(valuesOf(await rendered(service, { target: 'p.a.x', ...PERIOD }))).toEqual([[1, 2, 3]]);
});

it('a step that is still being filled is left off, also of a sum and where nulls become 0', async () => {
  const day = Math.floor(Date.now() / 86_400_000) * 86_400;
  const days = (...values) => values.map((value, n) => [day + (n - 2) * 86_400, value]);
  await addGraphite({
    'a.early': days(1, 2, 3),
    'a.late': days(10, 20, null),
    'b.dead': days(5, null, null),
  });
  const target = ['p.*.*', 'sumSeries(p.a.*)', 'transformNull(p.a.late,0)'];
  expect(valuesOf(await rendered(service, { target, from: day - 3 * 86_400 }))).toEqual([
    [1, 2, 3],
    [10, 20],
    [5, null],
    [11, 22],
    [10, 20],
  ]);
});

describe('a series that cannot be read', () => {
  const target = 'sumSeries(*.a.x)';
  async function breakOne(to = service) {
    await addGraphite({ 'a.x': minutes(1, 2, 3) }, {}, to);
    (await addGraphite({ 'a.x': minutes(1, 1, 1) }, { name: 'broken' }, to)).answer = raw(
      503,
      'très occupé\r\nX-Evil: 1',
    );
  }

  it('fails the render, naming its provider', async () => {
    await breakOne();
    await expect(rendered(service, { target, ...PERIOD })).rejects.toThrow(
      /^502 cannot read broken\.a\.x: broken: .*503/,
    );
  });

  it.each([{ partial: true }, { local: 1 }])(
    'is left out with %j, and a header says so',
    async (parameters) => {
      await breakOne();
      const reply = await render(service, { target, ...PERIOD, ...parameters });
      expect(reply.headers.get('x-metricat-partial')).toMatch(/^broken\.a\.x: broken: .*tr\\u\{e8\}s/);
      expect(valuesOf(await reply.json())).toEqual([[1, 2, 3]]);
    },
  );

  it('is left out by default with graphite.partial', async () => {
    const lenient = await startService({ config: { graphite: { partial: true } } });
    await breakOne(lenient);
    expect(valuesOf(await rendered(lenient, { target, ...PERIOD }))).toEqual([[1, 2, 3]]);
    expect((await render(lenient, { target, ...PERIOD, partial: false })).status).toBe(502);
  });
});

it('functions see every point, unless those would pass the limit, which a header then says', async () => {
  const seconds = Array.from({ length: 6000 }, (_, n) => [T + n, n === 3000 ? 1000 : 1]);
  await addGraphite({ 'a.x': seconds, 'a.y': seconds });
  const parameters = { from: T - 1, until: T + 5999, maxDataPoints: 1 };
  const whole = await render(service, { target: 'consolidateBy(p.a.x,"max")', ...parameters });
  expect([whole.headers.get('x-metricat-warning'), valuesOf(await whole.json())]).toEqual([null, [[1000]]]);
  const halved = await render(service, { target: 'consolidateBy(p.a.*,"max")', ...parameters });
  expect(halved.headers.get('x-metricat-warning')).toMatch(
    /downsampled to 2 s.*limits\.graphite_points.*and 1 more/,
  );
  expect(valuesOf(await halved.json())).toEqual([[500.5], [500.5]]);
});

it('its reads end when the client leaves', async () => {
  const upstream = await addGraphite({ 'a.x': minutes(1, 2) }, { settings: { timeout: 600 } });
  upstream.hold();
  const controller = new AbortController();
  fetch(`${service.url}/graphite/render?format=json&target=p.a.x`, { signal: controller.signal }).catch(
    () => undefined,
  );
  await expect.poll(() => upstream.requests.length).toBe(1);
  controller.abort();
  await expect.poll(() => upstream.requests[0].socket.destroyed).toBe(true);
});

it.each([
  [{ target: 'sumSeries(p.a.x' }, 'expected "," or the ")" of sumSeries, but found the end, at character 16'],
  [{ target: 'scale(sumseries(p.a.x),2)' }, 'no such function; did you mean sumSeries?, at character 7'],
  [{ target: 'scale(p.a.m1)' }, 'scale: factor is required'],
  [{ target: 'scale(p.a.m1,"two")' }, 'scale: factor must be a number'],
  [{ target: 'summarize(p.a.m1,"5m")' }, 'has the unknown unit "m"'],
  [{ target: 'aliasSub(p.a.m1,"(a)\\1","")' }, 'aliasSub: '],
  [{ target: "seriesByTag('source!=a')" }, 'seriesByTag: '],
  [{ target: `p.${'a'.repeat(2000)}` }, 'limits.graphite_target_length'],
  [{ target: `${'absolute('.repeat(9)}p${')'.repeat(9)}` }, 'limits.graphite_nesting'],
  [{ target: `p${'|absolute()'.repeat(9)}` }, 'limits.graphite_nesting'],
  [{ target: `p.a.${'{a,b}'.repeat(30)}` }, 'limits.graphite_braces'],
  [{ target: 'p.a.*' }, 'limits.graphite_series'],
  [{ target: Array(6).fill('p.a.m1?') }, 'limits.graphite_series'],
  [{ target: 'timeFunction("t",1)', from: '-10y' }, 'limits.graphite_points'],
  [{ target: 'p.a.m1', from: '-5m' }, 'from cannot be read'],
  [{ target: 'p.a.m1', until: Date.now() }, 'is it in milliseconds?'],
  [{ target: 'p.a.m1', tz: 'Mars/Olympus' }, 'tz must be a time zone'],
  [{ target: 'p.a.m1', format: 'png' }, 'put graphite-web in front'],
  [{ target: 'p.a.m1', format: '' }, 'put graphite-web in front'],
])('refuses request %#, and says why', async (parameters, cause) => {
  await addGraphite(Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`a.m${n}`, minutes(1, 2)])));
  const reply = await render(service, { ...PERIOD, ...parameters });
  expect([reply.status, (await reply.json()).message]).toEqual([400, expect.stringContaining(cause)]);
});
