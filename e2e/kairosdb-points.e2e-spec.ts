import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { unsettledPoints } from './support/accounts';
import { startKairosdb } from './support/kairosdb';
import { drawn, pointsOf, seriesOf } from './support/points';
import { startService } from './support/service';
import { raw } from './support/stand-in';

const T = 1_700_000_047;
const every = (step, ...values) => values.map((value, n) => [T + n * step, value]);
const times = (length, make) => Array.from({ length }, (_, n) => make(n));
const stored = (points, tags = {}, name = 'm') => ({
  name,
  tags: { host: 'a', ...tags },
  points: points.map(([time, value]) => [time * 1000, value]),
});

let service;
async function add(series, aggregators, options?) {
  const kairosdb = await startKairosdb(series, options);
  await service.add({ name: 'p', connector: 'kairosdb', settings: { url: kairosdb.url, aggregators } });
  return kairosdb;
}
const read = async (label, seconds, options?) =>
  (await pointsOf(service, [T, T + seconds], [['a', `m/${label}`]], options))[0];

beforeAll(async () => void (service = await startService()));
beforeEach(async () => void (await service.clear()));

it('each entry is read through its own aggregator, whatever its name', async () => {
  await add(
    [stored(every(30, 1, 3, 5, 7), { host: 'a/"1' }, 'if/in'), stored([[T, 9]], { host: 'b' }, 'if/in')],
    ['avg', 'max', { name: 'scale', factor: 2, as: 'double' }],
  );
  const entries = [
    ['a/"1', 'if/in/avg'],
    ['b', 'if/in/avg'],
    ['a/"1', 'if/in/max'],
    ['b', 'if/in/double'],
  ];
  expect(await pointsOf(service, [T, T + 120], entries, { sample: 2 })).toEqual([
    every(60, 2, 6),
    [[T, 9]],
    every(60, 3, 7),
    [[T, 18]],
  ]);
});

describe.each([
  ['sparse', 60],
  ['dense', 1],
])('a %s series with a point at the very end', (_, spacing) => {
  const count = 600 / spacing / 2;
  const points = times(2 * count + 1, (n) => [T + n * spacing, n === 2 * count ? 100 : 1 + (n % count)]);
  const [firstHalf, rest] = [points.slice(0, count), points.slice(count)].map((half) =>
    half.map(([, value]) => value),
  );
  const sum = (values) => values.reduce((a, b) => a + b);

  it.each([
    ['avg', (values) => sum(values) / values.length],
    ['count', (values) => values.length],
    ['first', (values) => values[0]],
    ['last', (values) => values.at(-1)],
    ['max', (values) => Math.max(...values)],
    ['min', (values) => Math.min(...values)],
    ['sum', sum],
    [{ name: 'percentile', percentile: 1 }, (values) => Math.max(...values)],
  ])('counts it in the last step by %j, whatever consolidation is asked for', async (aggregator, reduce) => {
    await add([stored(points)], [aggregator]);
    const expected = every(300, ...[firstHalf, rest].map((values) => expect.closeTo(reduce(values), 9)));
    for (const consolidate of [undefined, 1, 5])
      expect(await read(aggregator.name ?? aggregator, 600, { sample: 2, consolidate })).toEqual(expected);
  });
});

it('sums and counts are merged by their sum, on the coarser steps of another series', async () => {
  await add(
    [stored(times(18, (n) => [T + n * 10, 2])), stored(every(60, 0, 0, 0), {}, 'slow')],
    ['sum', 'count'],
  );
  const groups = ['sum', 'count'].map((label) => ({
    operator: 2,
    series: [seriesOf('a', `m/${label}`), seriesOf('a', 'slow/sum')],
  }));
  expect(await drawn(service, [T, T + 179], groups)).toMatchObject([
    { points: every(60, 12, 12, 12) },
    { points: every(60, 6, 6, 6) },
  ]);
});

describe.each([0, 5])('on two interfaces that are sampled %i s apart', (offset) => {
  const counter = (from, late) => times(200, (n) => [T + (n - 100) * 60 + late, from + n * 600]);
  const interfaces = [stored(counter(0, 0)), stored(counter(6e6, offset), { interface: 'eth1' })];
  const stamps = [...new Set([0, offset, 60, 60 + offset, 120])].map((seconds) => T + seconds);

  it.each([
    [{ name: 'rate', unit: 'seconds' }, 10],
    ['diff', 600],
  ])('%j runs on each', async (aggregator, value) => {
    await add(interfaces, [aggregator]);
    expect(await read(aggregator.name ?? aggregator, 120)).toEqual(stamps.map((time) => [time, value]));
  });

  it.each([
    [{ name: 'sma', size: 3 }, (value) => value - 600],
    [{ name: 'sampler', unit: 'minutes' }, (value) => value],
  ])('%j runs on each', async (aggregator, of) => {
    await add(interfaces, [aggregator]);
    const ends = [5, 4].map((consolidate) => read(aggregator.name, 119, { sample: 1, consolidate }));
    expect(await Promise.all(ends)).toEqual(
      [60_000, 6_060_600].map((value) => [[T, expect.closeTo(of(value))]]),
    );
  });

  it.each(['avg', { name: 'percentile', percentile: 0.5 }])('%j has no false gaps', async (aggregator) => {
    await add(interfaces, [aggregator]);
    const points = await read(aggregator.name ?? aggregator, 1200);
    expect(points.length).toBe(offset ? 41 : 21);
    expect(points.filter(([, value]) => value === null)).toEqual([]);
  });
});

it.each([undefined, 1])(
  'the points of 30 cores are summed time by time (consolidate: %s)',
  async (consolidate) => {
    await add(
      times(30, (core) =>
        stored(
          times(61, (n) => [T + n * 60, n]),
          { core: `${core}` },
        ),
      ),
      ['sum'],
    );
    expect(await read('sum', 3600, { consolidate })).toEqual(times(61, (n) => [T + n * 60, 30 * n]));
  },
);

it('the first and last of dense series are those of all of them', async () => {
  const dense = (from, value) => times(300, (n) => [T + n * 2 + from, value]);
  await add([stored(dense(1, 7), { core: '0' }), stored(dense(0, 3), { core: '1' })], ['first', 'last']);
  expect(
    await Promise.all(['first', 'last'].map((label) => read(label, 7200, { sample: 24 }))),
  ).toMatchObject([3, 7].map((value) => every(300, value, value, ...Array(22).fill(null))));
});

it.each([['gaps'], [{ name: 'percentile', percentile: 0.5 }]])(
  '%j shows a hole, and only a hole',
  async (aggregator) => {
    const values = times(20, (n) => (n === 8 || n === 9 ? null : n));
    await add([stored(every(60, ...values).filter(([, value]) => value !== null))], [aggregator]);
    expect(await read(aggregator.name ?? aggregator, 19 * 60)).toEqual(every(60, ...values));
  },
);

it('trim cuts the ends of the period', async () => {
  await add([stored(times(40, (n) => [T + (n - 20) * 60, n]))], [{ name: 'trim', trim: 'first' }]);
  expect(await read('trim', 240)).toEqual(every(60, null, 21, 22, 23, 24));
});

it('texts are counted, and are no part of an average', async () => {
  await add([stored(every(60, 1, 2, 3)), stored([[T + 30, 'restarted']])], ['avg', 'count']);
  expect(await read('avg', 120)).toEqual(every(60, 1, 2, 3));
  expect(await read('count', 120, { sample: 1 })).toEqual([[T, 4]]);
});

it.each(['first', 'count', 'sum', 'diff', { name: 'percentile', percentile: 0.5 }])(
  'every point that %j does not hand over is given back to the budget',
  async (aggregator) => {
    const dense = times(1000, (n) => [T + n * 10, n]);
    const { url } = await startKairosdb([
      ...['0', '1'].map((core) => stored(dense, { core })),
      ...['0', '1'].map((core) => stored(every(3000, 1, 2, 3), { host: 'slow', core })),
      stored([[T, 'text']]),
    ]);
    const names = ['a', 'slow', 'idle'].map((host) => `host/${host}/m/${aggregator.name ?? aggregator}`);
    const settings = { url, aggregators: [aggregator] };
    for (const consolidation of [undefined, 'max'])
      expect(
        await unsettledPoints('kairosdb', settings, names, [T, T + 9000], { sample: 10, consolidation }),
      ).toBe(0);
  },
);

describe('a batch', () => {
  const SERIES = [stored([[T, 1]]), stored([[1000, 2]], { host: 'idle' }), stored([[T, 3]], { host: 'z' })];
  const readAll = () =>
    pointsOf(
      service,
      [T, T + 60],
      ['a', 'idle', 'z'].map((host) => [host, 'm/avg']),
    );

  it.each([false, true])('has no points for an idle series (left out: %s)', async (omitsEmpty) => {
    await add(SERIES, ['avg'], { omitsEmpty });
    expect(await readAll()).toEqual([[[T, 1]], [], [[T, 3]]]);
  });

  it.each([
    [(queries) => queries.slice(1), 'another series'],
    [(queries) => queries.slice(0, -1), 'answers 2 of 3 queries'],
  ])('fails if a query goes unanswered (%#)', async (cut, cause) => {
    const kairosdb = await add(SERIES, ['avg']);
    const { answer } = kairosdb;
    kairosdb.answer = (request) => ({ queries: cut(answer(request).queries) });
    expect(await readAll()).toEqual(Array(3).fill(expect.stringContaining(cause)));
  });

  it('is listed and read by GET where POST is refused', async () => {
    const kairosdb = await startKairosdb(SERIES);
    const { answer } = kairosdb;
    kairosdb.answer = ({ method }) => (method === 'POST' ? raw(405) : answer);
    await service.add({ name: 'p', connector: 'kairosdb', settings: { url: kairosdb.url } });
    expect(await readAll()).toEqual([[[T, 1]], [], [[T, 3]]]);
  });
});
