import { createHash } from 'node:crypto';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { rendered } from '../support/graphite';
import { AWKWARD, pointsOf, seriesOf, timeOf } from '../support/points';
import { graphiteProvider, startService } from '../support/service';
import { raw, startStandIn } from '../support/stand-in';
import { fetchOk, startGraphite } from './support/servers';

const NAMES = [
  'a b.x y',
  'db[1].io*',
  'dbx1y.other',
  'db{1}.q?',
  'web1.cpu',
  'web1.cpu.user',
  'web1.if(0),rx',
  'é.ü',
];
const ENTRIES = NAMES.map((name) => `p ${name.replace('.', ' ')}`);

let service, graphite;

beforeAll(async () => {
  [service, graphite] = await Promise.all([startService(), startGraphite()]);
  for (const name of [...NAMES, '_tagged.800.a22.disk_DOT_used;dc=e;host=web1']) graphite.write(name);
  for (const series of ['disk.used;host=web1;dc=e', 'ping;node=n.1;q=a=b', 'orphan;dc=e'])
    await graphite.tag(series);
});
beforeEach(async () => void (await service.clear()));

describe('graphite-web', () => {
  it('is listed from its index, and its tagged series are counted', async () => {
    const { counts, warnings } = await service.add(graphiteProvider(graphite));
    expect(await service.entries()).toEqual(ENTRIES);
    expect([counts.unmatched, warnings]).toEqual([1, [expect.stringContaining('set source_tags')]]);
  });

  it('gives the same entries by /metrics/find when its index is out of reach', async () => {
    const withoutIndex = await startStandIn(({ path, target }) =>
      path.endsWith('index.json') ? raw(404) : raw(307, '', { location: graphite.url + target }),
    );
    await service.add(graphiteProvider(withoutIndex));
    expect(await service.entries()).toEqual(ENTRIES);
  });

  it('lists tagged series with source_tags', async () => {
    const { samples, warnings } = await service.add(
      graphiteProvider(graphite, { settings: { source_tags: ['host', 'node'] } }),
    );
    expect((await service.entries()).filter((entry) => !ENTRIES.includes(entry))).toEqual([
      'p n.1 ping;q=a=b',
      'p web1 disk.used;dc=e',
    ]);
    expect([samples.unmatched, warnings]).toEqual([['orphan;dc=e'], []]);
  });
});

describe('the points of graphite-web', () => {
  const start = Math.floor(Date.now() / 60_000) * 60 - 600;

  it('are its own answer, gaps too', async () => {
    graphite.write('own.x', [
      [start, 1.5],
      [start + 120, 0],
    ]);
    await service.add(graphiteProvider(graphite));
    const [{ datapoints }] = await (
      await fetchOk(`${graphite.url}/render?target=own.x&format=json&from=${start - 1}&until=${start + 180}`)
    ).json();
    expect(datapoints.map(([value]) => value)).toEqual([1.5, null, 0, null]);
    expect(await pointsOf(service, [start, start + 180], [['own', 'x']])).toEqual([
      datapoints.map(([value, time]) => [time, value]),
    ]);
  });

  it('are each its own, whatever the name or the tags', async () => {
    const tagged = ['t;host=a', 't;host=a;x=1', "t;host=a;x=it's (é), b"];
    for (const [n, name] of AWKWARD.entries()) graphite.write(`odd.${name}`, [[start, n]]);
    for (const [n, name] of tagged.entries()) {
      const hash = createHash('sha256').update(name).digest('hex');
      graphite.write(`_tagged.${hash.slice(0, 3)}.${hash.slice(3, 6)}.${hash}`, [
        [start, AWKWARD.length + n],
      ]);
      await graphite.tag(name);
    }
    await service.add(graphiteProvider(graphite, { settings: { source_tags: ['host'] } }));
    const entries = [
      ...AWKWARD.map((name) => ['odd', name]),
      ...tagged.map((name) => ['a', name.replace(';host=a', '')]),
    ];
    expect(await pointsOf(service, [start, start + 30], entries)).toEqual(
      entries.map((_, n) => [[start, n]]),
    );
  });
});

describe('at the edge of a retention', () => {
  const RETENTIONS = ['60:1440', '3600:720'];
  const lastDay = async (metric, more) => {
    const graph = { groups: [{ consolidate: 4, series: [seriesOf('edge', metric)] }] };
    return (await service.api.post('/series/points').send({ range: '-1d', graph, ...more })).body;
  };

  it('the last day comes from the fine archive, as from=-1d does', async () => {
    const now = Math.floor(Date.now() / 60_000) * 60;
    const minutes = Array.from({ length: 1430 }, (_, n) => now - 60 * n);
    graphite.write(
      'edge.spike',
      minutes.map((time, n) => [time, n === 700 ? 1000 : 1]),
      RETENTIONS,
    );
    graphite.write(
      'edge.sparse',
      minutes.filter((_, n) => n % 5 === 0).map((time) => [time, 1]),
      RETENTIONS,
    );
    await service.add(graphiteProvider(graphite));

    // A client's clock, or a second on the way, puts the start just past the retention.
    for (const time of [undefined, timeOf(Math.floor(Date.now() / 1000) - 5)])
      expect((await lastDay('spike', { time })).series[0].summary.max).toBe(1000);
    const { series } = await lastDay('sparse', { sample: 2000 });
    const [own] = await (
      await fetchOk(`${graphite.url}/render?target=edge.sparse&format=json&from=-1d`)
    ).json();
    const ownPoints = own.datapoints.flatMap(([value, time]) => (value === null ? [] : [[time, value]]));
    expect(ownPoints).toHaveLength(286);
    expect(series[0].points.filter(([, value]) => value !== null)).toEqual(ownPoints);
  });

  it('so does a render that starts a day before its own present, wherever it ends', async () => {
    const now = Math.floor(Date.now() / 1000) - 2;
    graphite.write('edge.peak', [[now - 7200, 1000]], RETENTIONS);
    await service.add(graphiteProvider(graphite));
    for (const until of ['now', '-30s', '-5min']) {
      const parameters = { target: 'p.edge.peak', now, from: '-1d', until, noNullPoints: 1 };
      expect((await rendered(service, parameters))[0]?.datapoints, until).toEqual([
        [1000, now - 7200 - (now % 60)],
      ]);
    }
  });

  it('a range within one coarse row, or within the current one, gives that row', async () => {
    const hour = Math.floor(Date.now() / 3_600_000) * 3600;
    const old = hour - 5 * 86_400;
    graphite.write(
      'edge.coarse',
      [-1, 0, 1].map((n) => [old + n * 3600, n + 10]),
      RETENTIONS,
    );
    graphite.write('edge.current', [[hour, 7]], ['3600:720']);
    await service.add(graphiteProvider(graphite));
    expect(await pointsOf(service, [old + 600, old + 1200], [['edge', 'coarse']])).toEqual([
      [[old + 600, 10]],
    ]);
    expect(await pointsOf(service, [hour, hour + 1], [['edge', 'current']])).toEqual([[[hour, 7]]]);
  });
});
