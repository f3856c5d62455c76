import { mkdirSync, copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { fetchOk, run, startGraphite } from '../backends/support/servers';
import { graphiteProvider, startService } from '../support/service';
import { startStandIn } from '../support/stand-in';

const METRICS = [
  'cpu.0.user',
  'cpu.0.idle',
  'cpu.10.user',
  'cpu-all.user',
  'load',
  'Load5',
  'disk.used;dc=e',
  'disk.used;dc=w;dc1=x',
];
/** Each as its origin, source, metric, path and tagged name, none of which metricat has worked out. */
const SERIES = ['lab web1', 'lab web10', 'lab web1-b', 'lab db:1', 'lab2 web1'].flatMap((pair, n) => {
  const [origin, source] = pair.split(' ');
  return METRICS.filter((_, m) => (m + n) % 5 !== 0).map((metric) => {
    const path = [origin, source, metric.replace(/[;=]/g, '.')].join('.');
    return {
      origin,
      source,
      metric,
      path,
      tagged: `${path};origin=${origin};source=${source};metric=${metric}`,
    };
  });
});

let theirs, ours;

beforeAll(async () => {
  const [graphite, service] = await Promise.all([startGraphite(), startService()]);
  [theirs, ours] = [graphite.url, `${service.url}/graphite`];
  const fileOf = ({ path }) => `${join(graphite.whisper, ...path.split('.'))}.wsp`;
  graphite.write(SERIES[0].path);
  for (const series of SERIES.slice(1)) {
    mkdirSync(dirname(fileOf(series)), { recursive: true });
    copyFileSync(fileOf(SERIES[0]), fileOf(series));
  }
  const body = new URLSearchParams(SERIES.map(({ tagged }) => ['path', tagged]));
  await fetchOk(`${theirs}/tags/tagMultiSeries`, { method: 'POST', body });

  for (const name of ['lab', 'lab2']) {
    const names = SERIES.filter(({ origin }) => origin === name).map(
      ({ source, metric }) => `${source}.${metric}`,
    );
    await service.add(graphiteProvider(await startStandIn(names), { name }));
  }
});

/** Row numbers in graphite-web's database, and the times that its files cover, have no counterpart. */
const withoutStorage = (key, value) =>
  key === 'id' && typeof value === 'number'
    ? undefined
    : key === 'intervals'
      ? value.map(Object.keys)
      : value;

const ask = async (url) => JSON.parse(await (await fetchOk(url)).text(), withoutStorage);

async function expectSame(request, tidy = (reply) => reply) {
  const [own, reference] = await Promise.all([ask(ours + request), ask(theirs + request)]);
  expect(tidy(own), request).toEqual(tidy(reference));
}

const GLOBS = [
  '*',
  'lab',
  'lab.*',
  '*.*.*',
  'lab.web1.*',
  'lab.web1*.cpu*',
  'lab.*1*.cpu.*.user',
  'lab?.web1.cpu.?',
  'lab.web[0-9].[!c]*',
  'lab.{web1,db:1}.{cpu,load}',
  'lab.web{1{,0},2}.cpu.{0,1*}.*',
  'lab.**.user',
  'lab2.**',
  '**.dc.*',
  'lab.web10.load',
  'lab.web10.load.*',
  'nothing.*',
];

describe.each(GLOBS)('%s', (glob) => {
  const query = `query=${encodeURIComponent(glob)}`;

  it('finds what graphite-web finds', async () => {
    for (const more of [
      '',
      'format=json',
      'format=json&leavesOnly=1',
      'format=nodelist',
      'format=nodelist&position=0',
    ])
      await expectSame(`/metrics/find?${query}&${more}`);
    // It shuffles nodes of one name.
    await expectSame(`/metrics/find/?${query}&format=completer&wildcards=1`, ({ metrics }) => [
      metrics.map(({ name }) => name),
      new Set(metrics),
    ]);
  });

  it('expands as in graphite-web', async () => {
    for (const more of ['', 'leavesOnly=1', 'query=lab.*', 'query=lab.*&groupByExpr=1'])
      await expectSame(`/metrics/expand?${query}&${more}`);
  });
});

it.each([
  '/metrics/index.json',
  '/metrics?query=lab.*',
  '/metrics/find?query=lab.web10.*&wildcards=1',
  '/metrics/find?query=lab.web10.cpu.0.*&wildcards=1',
  '/metrics/find?query=lab&wildcards=1',
  '/metrics/find?query=lab.db..cpu.1&format=completer',
  '/metrics/find?query=lab.web10.cpu.0.i,u&format=completer&automatic_variants=1',
  '/metrics/expand',
  '/tags',
  '/tags/?filter=d|s&limit=2',
  '/tags/source',
  '/tags/name?limit=3',
  '/tags/metric?filter=cpu.*r$',
  '/tags/dc?limit=1',
  '/tags/dc?filter=nothing',
  '/tags/autoComplete/tags',
  '/tags/autoComplete/tags?tagPrefix=d&limit=1',
  '/tags/autoComplete/values?tag=metric',
  '/tags/autoComplete/values?tag=name&valuePrefix=lab.web1&limit=9',
  '/tags/autoComplete/values?tag=nothing',
  '/tags/autoComplete/values?tag=source&expr=origin!=lab',
])('%s is as in graphite-web', (request) => expectSame(request));

it.each([
  'source=web1',
  'name=~.+',
  'name=lab.web10.load',
  'name=~lab\\.web1[.-] metric!=~cpu',
  'metric=~cpu.[01] origin!=lab2',
  'dc=~e|w source=~.*1$',
  'dc!= dc1=',
  'origin=lab dc!=e metric=~[lL]oad|disk',
  'dc=nothing',
])('the series with %s are those of graphite-web', async (conditions) => {
  const query = new URLSearchParams(conditions.split(' ').map((condition) => ['expr', condition]));
  await expectSame(`/tags/findSeries?${query}`);
  for (const more of ['', 'tagPrefix=d', 'limit=2'])
    await expectSame(`/tags/autoComplete/tags?${query}&${more}`);
  for (const more of ['name', 'source', 'metric&valuePrefix=cpu', 'dc', 'origin&limit=1'])
    await expectSame(`/tags/autoComplete/values?${query}&tag=${more}`);
});

it.each([
  ['pickle', 'import pickle as codec'],
  // Its copy of the decoder looks for a class where Python no longer has it.
  [
    'msgpack',
    'import collections.abc\ncollections.Hashable = collections.abc.Hashable\nfrom graphite import umsgpack as codec',
  ],
])("Python reads from %s the nodes of graphite-web's JSON", async (format, codec) => {
  const reply = await fetchOk(
    `${ours}/metrics/find/?local=1&format=${format}&query=lab.web10.*&from=-1&until=-1`,
  );
  const script = `${codec}\nimport json, sys\nprint(json.dumps(codec.loads(sys.stdin.buffer.read())))`;
  const nodes = JSON.parse(
    run('/usr/bin/python3', ['-c', script], { input: Buffer.from(await reply.arrayBuffer()) }),
  );
  const reference = await ask(`${theirs}/metrics/find?format=json&query=lab.web10.*`);
  expect(nodes).toMatchObject(reference.map(({ path, is_leaf }) => ({ path, is_leaf, isLeaf: is_leaf })));
});
