import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { blocksOf } from './support/docs';
import { graphiteWith } from './support/graphite';
import { drawn, pointsOf, seriesOf, timeOf } from './support/points';
import { graphiteProvider, rule, startService } from './support/service';
import { raw, startStandIn } from './support/stand-in';

const T = 1_700_000_040;
const PERIOD = [T, T + 180];
const every = (step, ...values) => values.map((value, n) => [T + n * step, value]);

let service;
const addGraphite = async (data, fields = {}) => {
  const upstream = await startStandIn(graphiteWith(data));
  const filters = [rule('rewrite', 'origin', '.+', 'p'), ...(fields.filters ?? [])];
  await service.add(graphiteProvider(upstream, { ...fields, filters }));
  return upstream;
};

beforeAll(
  async () =>
    void (service = await startService({
      config: { limits: { points_series: 200, points_seconds: 2, points_bytes: 100_000 } },
    })),
);
beforeEach(async () => void (await service.clear()));

describe('POST /series/points', () => {
  it('answers as the manual shows, through rewrites', async () => {
    const [request, reply] = blocksOf('docs/points.md', 'json').map((block) => JSON.parse(block));
    const start = Date.parse(reply.start) / 1000;
    const upstream = await startStandIn(
      graphiteWith({ 'web1_example_net.load': [0.5, null, 1.5].map((value, n) => [start + n * 60, value]) }),
    );
    await service.add(
      graphiteProvider(upstream, { name: 'graphite', filters: [rule('rewrite', 'source', '_', '.')] }),
    );
    expect((await service.api.post('/series/points').send(request).expect(200)).body).toEqual(reply);
  });

  it('matches by name, and gives each failing series its own error', async () => {
    await addGraphite({ 'a.x': every(60, 1), 'a.gone': undefined, 'a.bad': 'broken', 'a.y': every(60, 2) });
    const entries = ['x', 'gone', 'bad', 'unknown', 'y', 'x'].map((metric) => ['a', metric]);
    expect(await pointsOf(service, PERIOD, entries)).toEqual([
      [[T, 1]],
      [],
      expect.stringMatching(/^p: POST .*HTTP 500: cannot read/),
      'the catalog has no such entry',
      [[T, 2]],
      [[T, 1]],
    ]);
  });

  it.each([
    [1, [2, null, 6]],
    [2, [3, null, 5]],
    [3, [1, null, 7]],
    [4, [3, null, 7]],
    [5, [1, null, 5]],
    [6, [4, null, 12]],
  ])(
    'consolidates by function %i when there are more points than the sample',
    async (consolidate, values) => {
      await addGraphite({ 'a.x': every(30, 3, 1, null, null, 5, null, 7) });
      expect(await pointsOf(service, PERIOD, [['a', 'x']], { sample: 3, consolidate })).toEqual([
        every(60, ...values),
      ]);
    },
  );

  it('takes the maximum after a negative scale', async () => {
    await addGraphite({ 'a.x': every(60, 1, 2, 3, 4) });
    const groups = [{ consolidate: 4, series: [seriesOf('a', 'x', { options: { scale: -1 } })] }];
    expect((await drawn(service, PERIOD, groups, { sample: 1 }))[0].points).toEqual([[T, -1]]);
  });

  describe('over two back ends with different steps', () => {
    const [x, y] = [seriesOf('a', 'x'), seriesOf('a', 'y', { options: { scale: 10 } })];
    beforeEach(async () => {
      await addGraphite({ 'a.x': every(30, 1, 3, 5, 7, null, null, null) });
      await addGraphite(
        {
          'a.y': [
            [T + 7, 1],
            [T + 67, 3],
            [T + 127, null],
          ],
        },
        { name: 'q' },
      );
    });

    it('sums, averages and scales', async () => {
      const groups = [
        { name: 'total', operator: 2, series: [x, y] },
        { operator: 1, options: { scale: 2, zero_nulls: true, color: 'red' }, series: [x, y] },
        { operator: 2, series: [x, seriesOf('a', 'unknown')] },
      ];
      expect(await drawn(service, PERIOD, groups)).toMatchObject([
        { name: 'total', points: every(60, 12, 36, null, null), providers: ['p', 'q'] },
        { name: 'average', points: every(60, 12, 36, 0, 0), options: { color: 'red' } },
        { error: 'unknown: the catalog has no such entry' },
      ]);
    });

    it('normalizes', async () => {
      expect(
        await drawn(service, PERIOD, [{ series: [x] }, { series: [y] }], { normalize: true }),
      ).toMatchObject([{ points: every(60, 2, 6, null, null) }, { points: every(60, 10, 30, null, null) }]);
    });
  });

  it('asks the highest priority, then the next, and says so', async () => {
    const low = await addGraphite({ 'a.x': every(60, 1) }, { name: 'low' });
    const high = await addGraphite(
      { 'a.old': every(60, 2) },
      { name: 'high', priority: 1, filters: [rule('rewrite', 'metric', 'old', 'x')] },
    );
    const ask = async () => (await drawn(service, PERIOD, [{ series: [seriesOf('a', 'x')] }]))[0];
    expect([await ask(), low.requests.length]).toMatchObject([{ points: [[T, 2]], providers: ['high'] }, 1]);

    for (const [fault, cause] of [
      [raw(503), 'HTTP 503'],
      [() => undefined, 'limits.points_seconds'],
      [raw(200, ' '.repeat(200_000)), 'limits.points_bytes'],
    ]) {
      high.answer = fault;
      expect(await ask()).toMatchObject({
        points: [[T, 1]],
        providers: ['low'],
        warnings: [expect.stringMatching(`^high: .*${cause}`)],
      });
    }
    low.stop();
    expect(await ask()).toMatchObject({
      points: [],
      providers: [],
      error: expect.stringMatching(/^high: .*; low: .*refused/),
    });
  });

  it('asks in parallel batches, and aborts them when the client leaves', async () => {
    const patient = await startService();
    const metrics = Array.from({ length: 120 }, (_, n) => `m${n}`);
    const upstream = await startStandIn(metrics.map((metric) => `a.${metric}`));
    await patient.add(graphiteProvider(upstream, { settings: { timeout: 600 } }));
    upstream.hold();
    const request = patient.api
      .post('/series/points')
      .send({ graph: { groups: [{ series: metrics.map((metric) => seriesOf('a', metric)) }] } });
    request.end(() => undefined);
    await expect.poll(() => upstream.requests.length).toBe(1 + 3);
    request.abort();
    await expect.poll(() => upstream.requests.every(({ socket }) => socket.destroyed)).toBe(true);
  });

  const graph = { groups: [] };
  it.each([
    [{ id: 'abc' }, 'stored graphs are not offered'],
    [{}, 'graph is required'],
    [{ graph, range: 'yesterday' }, 'range must be a range such as'],
    [{ graph, range: '-100y' }, 'between 1970 and 2200'],
    [{ graph, start_time: timeOf(T) }, 'end_time is required'],
    [{ graph, start_time: timeOf(T), end_time: timeOf(T) }, 'end_time must be at least a second after'],
    [
      { graph, start_time: timeOf(T), end_time: timeOf(T + 1), range: '-1h' },
      'range cannot be used together',
    ],
    [{ graph, sample: 10_001 }, 'limits.points_samples'],
    [{ graph: { groups: [{ series: Array(201).fill(seriesOf('a', 'x')) }] } }, 'limits.points_series'],
    [{ graph: { groups: [{ operator: 3, series: [] }] } }, 'graph.groups[0].operator must be one of'],
    [
      { graph: { groups: [{ series: [{ origin: 'p', source: 'a' }] }] } },
      'graph.groups[0].series[0].metric is required',
    ],
    [{ graph: { ...graph, options: { percentiles: [101] } } }, 'numbers from 0 to 100'],
  ])('refuses request %#', async (body, message) => {
    expect((await service.api.post('/series/points').send(body).expect(400)).body.message).toContain(message);
  });

  it('covers the last hour by default', async () => {
    const { start, end } = (
      await service.api.post('/series/points').send({ graph, start_time: '0001-01-01T00:00:00Z', range: '' })
    ).body;
    expect(Date.parse(end) - Date.parse(start)).toBe(3_600_000);
  });
});

describe('another metricat', () => {
  it('is asked for the points, and a read-only one answers', async () => {
    await addGraphite({ 'a.x': every(60, 1, null, 3), 'a.bad': 'broken' });
    const first = await startService();
    await first.add({ name: 'far', connector: 'facette', settings: { url: service.url } });
    await first.server.stop();
    const front = await startService({ dataDir: first.dataDir, args: ['--read-only'] });
    expect(
      await pointsOf(front, PERIOD, [
        ['a', 'x'],
        ['a', 'bad'],
      ]),
    ).toEqual([every(60, 1, null, 3), expect.stringMatching(/^far: .*HTTP 500/)]);
  });

  it('does not pass a request round in a ring', async () => {
    const data = { 'a.x': every(60, 1) };
    await addGraphite(data);
    const other = await startService();
    await other.add(graphiteProvider(await startStandIn(graphiteWith(data))));
    await other.add({ name: 'ring', connector: 'facette', settings: { url: service.url } });
    const { id } = await service.add({
      name: 'ring',
      connector: 'facette',
      priority: 1,
      settings: { url: other.url },
    });
    const [back] = await other.get('/providers', { filter: 'ring' });
    await other.api.patch(`/providers/${back.id}`).send({ priority: 1 }).expect(204);
    expect((await service.status(id)).counts.entries).toBe(1);
    expect(await pointsOf(service, PERIOD, [['a', 'x']])).toEqual([[[T, 1]]]);
  });
});
