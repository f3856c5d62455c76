import { beforeAll, beforeEach, expect, it } from 'vitest';
import { graphiteWith } from './support/graphite';
import { drawn, seriesOf } from './support/points';
import { graphiteProvider, rule, startService } from './support/service';
import { raw, startStandIn } from './support/stand-in';

const T = 1_700_000_040;
const minutes = (...values) => values.map((value, n) => [T + n * 60, value]);

let service;
beforeAll(async () => void (service = await startService()));
beforeEach(async () => void (await service.clear()));

/** Providers p0, p1... of falling priority, which all have one entry. */
async function providersWith(...all) {
  const upstreams = [];
  for (const [n, values] of all.entries()) {
    upstreams.push(await startStandIn(graphiteWith({ 'a.x': minutes(...values) })));
    const filters = [rule('rewrite', 'origin', '.+', 'p')];
    await service.add(graphiteProvider(upstreams[n], { name: `p${n}`, priority: 9 - n, filters }));
    upstreams[n].requests.length = 0;
  }
  return upstreams;
}

const read = async (more = { fill: true }, group = {}) =>
  (await drawn(service, [T, T + 239], [{ series: [seriesOf('a', 'x')], ...group }], more))[0];

it('a series runs on through a move from one store to another', async () => {
  const upstreams = await providersWith(
    [null, null, 3, 4],
    [null, null, 30, null],
    [1, 2, 9, 9],
    [8, 8, 8, 8],
  );
  const filled = await read();
  expect(filled).toMatchObject({ points: minutes(1, 2, 3, 4), providers: ['p0', 'p2'] });
  expect([filled.warnings, upstreams.map(({ requests }) => requests.length)]).toEqual([
    undefined,
    [1, 1, 1, 0],
  ]);
  expect((await read({ fill: true, sample: 1 }, { consolidate: 6 })).points).toEqual([[T, 10]]);
  expect(await read({})).toMatchObject({ points: minutes(null, null, 3, 4), providers: ['p0'] });
});

it('a gap that no provider can fill stays one', async () => {
  await providersWith([null, 2, null, 4], [null, null, 3, null]);
  expect((await read()).points).toEqual(minutes(null, 2, 3, 4));
});

it('a provider that cannot be asked to fill is a warning, and an error if no other has a value', async () => {
  const [high, low] = await providersWith([1, null, 3, 4], [1, 2, 3, 4]);
  low.answer = raw(503);
  expect(await read()).toMatchObject({
    points: minutes(1, null, 3, 4),
    warnings: [expect.stringMatching(/^p1: .*503/)],
  });
  high.answer = graphiteWith({ 'a.x': minutes(null, null, null, null) });
  expect(await read()).toMatchObject({ points: [], error: expect.stringMatching(/^p1: .*503/) });
});

it('an entry with one series that fails is read from the next provider, not by half', async () => {
  const halves = await startStandIn(graphiteWith({ 'a.x1': minutes(1, 2, null, null), 'a.x2': 'broken' }));
  await service.add(graphiteProvider(halves, { priority: 10, filters: [rule('rewrite', 'metric', '\\d')] }));
  await providersWith([5, 6, 7, 8]);
  expect(await read({})).toMatchObject({
    points: minutes(5, 6, 7, 8),
    warnings: [expect.stringContaining('500')],
  });
});

it('an entry of more series than are kept says how many are not read', async () => {
  const data = Object.fromEntries(Array.from({ length: 70 }, (_, n) => [`a.x${n}`, minutes(null, null)]));
  const filters = [rule('rewrite', 'metric', '\\d+')];
  await service.add(graphiteProvider(await startStandIn(graphiteWith(data)), { filters }));
  expect((await read({})).warnings).toEqual(['p: 70 series give this entry; only the first 64 are read']);
});
