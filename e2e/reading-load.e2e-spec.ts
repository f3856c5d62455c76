import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { graphiteWith, targetsOf } from './support/graphite';
import { drawn, seriesOf, timeOf } from './support/points';
import { graphiteProvider, rule, startService } from './support/service';
import { startStandIn } from './support/stand-in';

const T = 1_700_000_040;
const ones = (length) => Array.from({ length }, (_, n) => [T + n, 1]);
const MANY = Array.from({ length: 20 }, (_, n) => `m${n}`);
const DATA = {
  'a.small': ones(3),
  'a.large': ones(15_000),
  'a.huge': ones(40_000),
  ...Object.fromEntries(MANY.map((metric) => [`a.${metric}`, ones(10_000)])),
};

// The budget holds three small reads, or one of about 24,000 points.
const LIMITS = { points_memory_bytes: 2 ** 20, points_queue: 2 };

let service, upstream;
beforeAll(async () => {
  [service, upstream] = [
    await startService({ config: { limits: LIMITS } }),
    await startStandIn(graphiteWith(DATA)),
  ];
  await service.add(graphiteProvider(upstream, { settings: { timeout: 600 } }));
});
beforeEach(() => void Object.assign(upstream, { answer: graphiteWith(DATA), requests: [] }));

const bodyFor = (metrics, length = 50_000, sample = 1) => ({
  start_time: timeOf(T),
  end_time: timeOf(T + length),
  sample,
  graph: { groups: [{ consolidate: 6, series: metrics.map((metric) => seriesOf('a', metric)) }] },
});

function ask(...args) {
  const request = service.api.post('/series/points').send(bodyFor(...args));
  return { request, reply: request.catch((error) => error) };
}
const totalsOf = async ({ reply }) =>
  (await reply).body.series.map(({ error, summary }) => error ?? summary.max);

async function gauge(name, { url } = service) {
  const text = await (await fetch(`${url}/metrics`)).text();
  return Number(new RegExp(`^metricat_points_${name} (.+)`, 'm').exec(text)[1]);
}

describe('the memory budget', () => {
  it('has requests queue, refuses those past the queue, and is free again afterwards', async () => {
    const release = upstream.hold();
    const admitted = [1, 2, 3, 4, 5].map((n) => ask(['small'], 100 + n));
    await expect
      .poll(async () => [upstream.requests.length, await gauge('waiting_requests')])
      .toEqual([3, 2]);

    const { status, headers, body } = await ask(['small'], 200).reply;
    expect([status, headers['retry-after']]).toEqual([503, '2']);
    expect(body.message).toContain('limits.points_queue');

    release(graphiteWith(DATA));
    expect(await Promise.all(admitted.map(totalsOf))).toEqual(Array(5).fill([3]));
    await expect.poll(() => gauge('memory_bytes')).toBe(0);
  });

  it('forgets requests whose clients leave, whether they wait or read', async () => {
    upstream.hold();
    const asked = [1, 2, 3, 4].map((n) => ask(['small'], 100 + n));
    await expect
      .poll(async () => [upstream.requests.length, await gauge('waiting_requests')])
      .toEqual([3, 1]);
    for (const { request } of asked) request.abort();
    await expect
      .poll(async () => [await gauge('memory_bytes'), await gauge('waiting_requests')])
      .toEqual([0, 0]);
    await expect.poll(() => upstream.requests.every(({ socket }) => socket.destroyed)).toBe(true);
  });

  it('lets reads that outgrow it together succeed in turn', async () => {
    const release = upstream.hold();
    const asked = [1, 2, 3].map((n) => ask(['large'], 50_000 + n));
    await expect.poll(() => upstream.requests.length).toBe(3);
    release(graphiteWith(DATA));
    expect(await Promise.all(asked.map(totalsOf))).toEqual(Array(3).fill([15_000]));
  });

  it('is enough for a reply many times its size, which is consolidated as it comes', async () => {
    expect(await totalsOf(ask(MANY))).toEqual(MANY.map(() => 10_000));
  });

  it('fails only a series that could never fit', async () => {
    expect(await totalsOf(ask(['huge', 'small']))).toEqual([
      expect.stringContaining('limits.points_memory_bytes'),
      3,
    ]);
  });

  it('is enough for entries that wait to be filled, if each fits alone', async () => {
    const metrics = [...MANY.slice(0, 8), 'huge'];
    const storeOf = (change) =>
      startStandIn(
        graphiteWith(
          Object.fromEntries(
            metrics.map((metric) => [`a.${metric}`, ones(metric === 'huge' ? 40_000 : 5000).map(change)]),
          ),
        ),
      );
    const [filling, top, bottom] = await Promise.all([
      startService({ config: { limits: LIMITS } }),
      storeOf(([time], n) => [time, n === 9 ? null : 1]),
      storeOf(([time]) => [time, 100]),
    ]);
    await filling.add(graphiteProvider(top, { priority: 1 }));
    await filling.add(
      graphiteProvider(bottom, { name: 'old', filters: [rule('rewrite', 'origin', '.+', 'p')] }),
    );
    const reply = filling.api.post('/series/points').send({ ...bodyFor(metrics), fill: true });
    expect(await totalsOf({ reply })).toEqual([
      ...Array(8).fill(4999 + 100),
      expect.stringContaining('limits.points_memory_bytes'),
    ]);
  });

  it('is given back by requests inside /bulk', async () => {
    const inner = [1, 2, 3, 4, 5].map((n) => ({
      endpoint: 'series/points',
      method: 'POST',
      data: bodyFor(['small'], n),
    }));
    const { body } = await service.api.post('/bulk').send(inner).expect(200);
    expect(body.map(({ status }) => status)).toEqual(Array(5).fill(200));
    await expect.poll(() => gauge('memory_bytes')).toBe(0);
  });

  it('is taken back from a client that stops reading', async () => {
    const impatient = await startService({ config: { limits: { points_seconds: 2 } } });
    await impatient.add(graphiteProvider(upstream));
    const options = { method: 'POST', headers: { 'content-type': 'application/json' } };
    const request = httpRequest(`${impatient.url}/api/v1/series/points`, options).on(
      'error',
      () => undefined,
    );
    await once(request.end(JSON.stringify(bodyFor(Array(200).fill('m0'), 10_000, 10_000))), 'response');
    expect(await gauge('memory_bytes', impatient)).toBeGreaterThan(0);
    await expect.poll(() => gauge('memory_bytes', impatient)).toBe(0);
  });
});

it('identical reads in flight share one, which goes on for as long as any client waits', async () => {
  const release = upstream.hold();
  // More than the budget and the queue could take apart.
  const [leaving, ...staying] = Array.from({ length: 8 }, () => ask(['small']));
  await expect.poll(() => upstream.requests.length).toBe(1);
  await service.get('/version');
  leaving.request.abort();
  await service.get('/version');
  release(graphiteWith(DATA));
  expect(await Promise.all(staying.map(totalsOf))).toEqual(Array(7).fill([3]));
  expect(upstream.requests.map(targetsOf)).toEqual([['a.small']]);

  await ask(['small']).reply;
  expect(upstream.requests).toHaveLength(2);
});

it('one connection serves request after request', async () => {
  for (const n of [1, 2, 3]) await drawn(service, [T, T + n], [{ series: [seriesOf('a', 'small')] }]);
  expect(upstream.requests).toHaveLength(3);
  expect(new Set(upstream.requests.map(({ socket }) => socket)).size).toBe(1);
});
