import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { consolidatedPoints, FUNCTIONS, numberOf, rounded } from '../conformance/suite/model';
import { unsettledPoints } from '../support/accounts';
import { AWKWARD, drawn, pointsOf, seriesOf } from '../support/points';
import { startService } from '../support/service';
import { raw, startStandIn } from '../support/stand-in';
import { escaped, startInfluxdb } from './support/servers';

const T = 1_700_000_007;
const BY_HOST = { mapping: { source: ['column:host'], metric: ['name'] } };
const BY_PATTERN = { pattern: '(?P<source>a)\\.(?P<metric>.+)' };
const HOWS = Object.keys(FUNCTIONS);

const times = (length, make) => Array.from({ length }, (_, n) => make(n));
const every = (step, length, valueOf, from = 0) => times(length, (n) => [T + from + n * step, valueOf(n)]);
const wave = (n) => ((n * 37) % 101) - 60;

let service, influxdb, proxy;
const write = (key, points, field = 'v') =>
  influxdb.write(
    points.flatMap(([time, value]) => (value === null ? [] : `${key} ${field}=${value} ${time}`)),
  );

async function forward({ target, method, headers, body }) {
  const form = method === 'POST' && { body, headers: { 'content-type': headers['content-type'] } };
  const reply = await fetch(influxdb.url + target, { method, ...form });
  return { status: reply.status, text: await reply.text() };
}
/** Passes requests on, and gives back what `change` makes of the chunks of each reply to a SELECT. */
const passing =
  (change = (chunks) => chunks) =>
  async (request) => {
    const { status, text } = await forward(request);
    if (!/SELECT/.test(request.body + request.target)) return raw(status, text);
    const chunks = change(
      text
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    );
    return raw(status, chunks.map((chunk) => `${JSON.stringify(chunk)}\n`).join(''));
  };
const statementsSent = () =>
  proxy.requests.flatMap(({ body }) => new URLSearchParams(body).get('q')?.split('; ') ?? []);

const add = (settings) =>
  service.add({
    name: 'p',
    connector: 'influxdb',
    settings: { url: proxy.url, database: 'metrics', ...settings },
  });
const read = async (metric, seconds, options?) =>
  (await pointsOf(service, [T, T + seconds], [['a', metric]], options))[0];

beforeAll(async () => {
  [service, influxdb, proxy] = await Promise.all([
    startService(),
    startInfluxdb({ http: 'max-row-limit = 50' }),
    startStandIn(),
  ]);
});
beforeEach(async () => {
  await Promise.all([service.clear(), influxdb.query('DROP SERIES FROM /.*/')]);
  Object.assign(proxy, { answer: passing(), requests: [] });
});

it('each series has its own points, whatever the names', async () => {
  const lines = AWKWARD.map(
    (text, n) => `${escaped(text, ', ')},host=${escaped(text, ', =')} ${escaped(text, ', ="')}=${n} ${T}`,
  );
  await influxdb.write([...lines, `odd,host=a host=100 ${T}`, `odd,host=a,x=1 host=101 ${T}`]);
  await add({ mapping: { source: ['column:host'], metric: ['name', 'column:x'] } });
  const entries = [
    ...AWKWARD.map((text) => [text, `${text}.${text}`]),
    ['a', 'odd.host'],
    ['a', 'odd.1.host'],
  ];
  expect(await pointsOf(service, [T, T + 1], entries)).toEqual(
    [...AWKWARD.keys(), 100, 101].map((value) => [[T, value]]),
  );
});

it.each([
  [BY_HOST, 'a.m.v'],
  [BY_PATTERN, 'm.v'],
])("the points are the server's own answer with %j, past max-row-limit too", async (settings, metric) => {
  const points = every(1, 300, (n) => (n < 100 || n >= 200 ? n % 7 : null));
  await write('a.m,host=a', points);
  await add(settings);
  expect(await read(metric, 299)).toEqual(points);

  for (const [n, name] of ['mean', 'first', 'last', 'max', 'min', 'sum'].entries()) {
    const { results } = await influxdb.query(
      `SELECT ${name}(v) FROM "a.m" WHERE time >= ${T}s AND time < ${T + 300}s GROUP BY time(50s, 7s)`,
    );
    expect(results[0].series[0].values[2]).toEqual([T + 100, null]);
    expect(await read(metric, 300, { sample: 6, consolidate: n + 1 })).toEqual(results[0].series[0].values);
  }
});

it('a hole is a gap, which zero_nulls fills', async () => {
  const points = every(60, 61, (n) => (n >= 15 && n < 45 ? null : 5));
  await write('m,host=a', points);
  await add(BY_HOST);
  const groups = [{}, { zero_nulls: true }].map((options) => ({ options, series: [seriesOf('a', 'm.v')] }));
  expect((await drawn(service, [T, T + 3600], groups)).map(({ points }) => points)).toEqual([
    points,
    points.map(([time, value]) => [time, value ?? 0]),
  ]);
});

it('an hourly sample holds through a period that lies between two', async () => {
  await write(
    'slow,host=a',
    every(3600, 10, () => 1000, -19_500),
  );
  await write(
    'fast,host=a',
    every(60, 6, () => 100),
  );
  await add(BY_HOST);
  const group = { operator: 2, series: [seriesOf('a', 'slow.v'), seriesOf('a', 'fast.v')] };
  expect((await drawn(service, [T, T + 300], [group]))[0].points).toEqual(every(60, 6, () => 1100));
});

it('an entry runs on when its series gains a tag', async () => {
  const points = every(60, 240, wave);
  await write('mem,host=a', points.slice(0, 120));
  await write('mem,host=a,region=eu', points.slice(120));
  await add(BY_HOST);
  expect(await read('mem.v', 239 * 60)).toEqual(points);
});

it('an entry has the points of the series that has its field', async () => {
  await influxdb.write([`docker,host=a containers=3i ${T}`, `docker,host=a,unit=bytes memory=9i ${T}`]);
  await add(BY_HOST);
  const series = ['containers', 'memory'].map((field) => seriesOf('a', `docker.${field}`));
  const replies = await drawn(service, [T, T + 60], [{ series }]);
  expect(replies.map(({ points, warnings, error }) => error ?? warnings ?? points)).toEqual([
    [[T, 3]],
    [[T, 9]],
  ]);
});

describe('a dense series', () => {
  const value = (n) => (n >= 3000 && n < 3300 ? null : wave(n));
  const slowing = [...every(2, 1500, wave), ...every(400, 12, wave, 3000), ...every(2, 1500, wave, 7800)];

  describe.each([
    ['with a point exactly at the end', every(1, 6001, value), 6000, 20],
    ['whose last step is too short for a sample', every(10, 1000, wave, 5), 8914, 100],
    ['whose last step has no length', every(10, 1000, wave, 5), 8910, 100],
    ['that is slow for a while', slowing, 10_000, 100],
    ['that is slow at first', [...every(500, 18, wave, -5900), ...every(1, 5000, wave, 3100)], 8000, 40],
  ])('%s', (_, points, seconds, sample) => {
    it('is consolidated by the server, to what its samples give', async () => {
      await write('m,host=a', points);
      await add(BY_HOST);
      for (const how of HOWS) {
        proxy.requests = [];
        expect(rounded(await read('m.v', seconds, { sample, consolidate: numberOf(how) })), how).toEqual(
          rounded(consolidatedPoints(points, { stamp: 'sample' }, [T, T + seconds], sample, how)),
        );
        expect(statementsSent()).toContainEqual(expect.stringContaining('GROUP BY time'));
      }
    });
  });

  it('is read whole, across chunks, where it must be stitched to another', async () => {
    await write(
      'm,host=a',
      every(1, 25_000, () => 1),
    );
    await write(
      'm,host=a,x=1',
      every(1, 100, () => 1, 25_000),
    );
    await add(BY_HOST);
    expect(await read('m.v', 25_100, { sample: 1, consolidate: numberOf('sum') })).toEqual([[T, 25_100]]);
  });

  it('shares its statements with the others of its field, and a sparse one is not grouped', async () => {
    for (const host of ['a', 'b']) await write(`m,host=${host}`, every(10, 720, wave));
    await write('m,host=c', every(300, 30, wave));
    await add(BY_HOST);
    await pointsOf(
      service,
      [T, T + 7200],
      ['a', 'b', 'c'].map((host) => [host, 'm.v']),
      { sample: 10 },
    );
    expect(statementsSent()).toEqual([
      expect.stringMatching(/'a' OR .*'b' OR .*'c'.* LIMIT 8$/),
      expect.stringMatching(/\("host"::tag = 'c'\).* GROUP BY \* LIMIT/),
      expect.stringMatching(/count.*'a' OR .*'b'\).* GROUP BY time/),
    ]);
  });
});

describe("with a pattern, a measurement's series are merged", () => {
  it('and their offsets make no gaps', async () => {
    const [early, late] = [every(60, 20, () => 1), every(60, 20, () => 2, 5)];
    await Promise.all([write('a.m,core=0', early), write('a.m,core=1', late)]);
    await add(BY_PATTERN);
    expect(await read('m.v', 1150)).toEqual([...early, ...late].sort(([a], [b]) => a - b));
  });

  it('exactly, where the server consolidates them', async () => {
    const cores = [every(6, 1001, wave, 4), every(6, 1001, (n) => wave(n) * 2), every(12, 500, (n) => n, 5)];
    await Promise.all(cores.map((points, core) => write(`a.m,core=${core}`, points)));
    await add(BY_PATTERN);
    const all = cores.flat().sort(([a], [b]) => a - b);
    for (const how of HOWS)
      expect(rounded(await read('m.v', 6000, { sample: 20, consolidate: numberOf(how) })), how).toEqual(
        rounded(consolidatedPoints(all, { stamp: 'sample' }, [T, T + 6000], 20, how)),
      );
    expect(statementsSent()).toContainEqual(expect.stringContaining('GROUP BY time'));
  });
});

it.each([
  [BY_HOST, ['a.m,host=dense v', 'a.m,host=late v', 'a.m,host=slow v', 'a.m,host=idle v']],
  [BY_PATTERN, ['a.m v']],
])('every point that is not handed over is given back to the budget, with %j', async (settings, names) => {
  await write('a.m,host=dense', every(10, 1000, wave, 5));
  await write('a.m,host=late', [...every(100, 9, wave), ...every(1, 5000, wave, 900)]);
  await write('a.m,host=slow', every(3000, 5, wave));
  await write('a.m,host=slow,x=1', every(3000, 5, wave));
  const all = { url: influxdb.url, database: 'metrics', ...settings };
  expect(
    await unsettledPoints('influxdb', all, names, [T, T + 8914], { sample: 100, consolidation: 'last' }),
  ).toBe(0);
});

describe('a batch', () => {
  const METRICS = ['idle1', 'one', 'idle2', 'two', 'idle3'];
  const RIGHT = [[], [[T, 1]], [], [[T, 2]], []];
  const readAll = () =>
    pointsOf(
      service,
      [T, T + 60],
      METRICS.map((metric) => ['a', `${metric}.v`]),
    );
  const hasRows = ({ results }) => results[0].series;
  beforeEach(async () => {
    await influxdb.write(
      METRICS.map((metric, n) => `${metric},host=a v=${RIGHT[n][0]?.toReversed().join(' ') ?? '0 1000'}`),
    );
    await add(BY_HOST);
  });

  it('is read by GET where POST is refused', async () => {
    proxy.answer = ({ method }) => (method === 'POST' ? raw(405) : passing());
    expect(await readAll()).toEqual(RIGHT);
  });

  it('has no points for a statement that gets no chunk, as from 3.7 on', async () => {
    proxy.answer = passing((chunks) => chunks.filter(hasRows));
    expect(await readAll()).toEqual(RIGHT);
  });

  it('asks again for the statements that a reply does not reach', async () => {
    proxy.answer = passing((chunks) => chunks.slice(0, 2));
    expect(await readAll()).toEqual(RIGHT);
  });

  it.each([
    [
      'an error',
      (chunk) => [
        chunk,
        { results: [{ statement_id: chunk.results[0].statement_id, error: 'too many points' }] },
      ],
      'too many points',
    ],
    [
      'a promise of more',
      ({ results: [result] }) => ({ results: [{ ...result, partial: true }] }),
      'marked partial',
    ],
  ])('never gives the start of a series that ends in %s', async (_, spoil, cause) => {
    proxy.answer = passing((chunks) =>
      chunks.flatMap((chunk) => (hasRows(chunk)?.[0].name === 'two' ? spoil(chunk) : chunk)),
    );
    expect((await readAll())[3]).toContain(cause);
  });

  it('fails on a reply from another service', async () => {
    proxy.answer = { hello: 1 };
    expect(await readAll()).toEqual(METRICS.map(() => expect.stringContaining('no results')));
  });
});
