import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { consolidatedPoints, FUNCTIONS, numberOf, rounded, valuesOf } from '../conformance/suite/model';
import { AWKWARD, drawn, pointsOf, seriesOf } from '../support/points';
import { startService } from '../support/service';
import { startNetdata } from './support/collectors';
import { ON_DISK, replicate, rowsOf } from './support/netdata-child';

const [HOUR, DAY, WEEK] = [3600, 86_400, 7 * 86_400];
const T = Math.floor(Date.now() / 1000 / DAY) * DAY - WEEK - DAY;
const HOWS = Object.keys(FUNCTIONS);
const wave = (time) => ((time * 37) % 101) - 60;

async function serve(agent, config?) {
  const service = await startService({ config });
  expect((await service.add({ name: 'p', connector: 'netdata', settings: { url: agent.url } })).error).toBe(
    null,
  );
  return service;
}

async function readFrom(service, metric, period, how = 'average', sample = 400) {
  const group = { series: [seriesOf('h', metric)], consolidate: numberOf(how) };
  const [reply] = await drawn(service, period, [group], { sample });
  expect(reply.error).toBeUndefined();
  return reply;
}

describe('Netdata, with all rows in its finest tier', () => {
  // The agent does not escape ids in its JSON, where a quote cannot be told from the end of one.
  const ids = [...AWKWARD.filter((id) => !id.includes('"')), '!a', '*', 'label0'];
  const week = rowsOf(T, T + WEEK, 1, (time) => [wave(time)]);
  let service, child;
  const read = (...args) => readFrom(service, ...args);

  beforeAll(async () => {
    const agent = await startNetdata('parent', {}, { db: ON_DISK });
    const pace = (id, from, step) => ({
      id,
      step,
      dimensions: ['v'],
      rows: rowsOf(from, from + HOUR, step, () => [1000]),
    });
    child = await replicate(agent, 'h', [
      { id: 'a.week', dimensions: ['v'], rows: week },
      {
        id: 'a.hours',
        dimensions: ['negative', 'one', 'hole', 'late'],
        rows: rowsOf(T, T + 3 * HOUR, 1, (time) => [
          time % 2 ? -1 : -100,
          1,
          time > T + 100 && time <= T + 2 * HOUR + 30 ? null : 5,
          time > T + HOUR + 1810 ? 7 : null,
        ]),
      },
      { id: 'a.odd', dimensions: ids, rows: rowsOf(T, T + 5, 1, () => ids.map((_, n) => n)) },
      ...ids.map((id, n) => ({ id: `odd.${id}`, dimensions: ['v'], rows: rowsOf(T, T + 5, 1, () => [n]) })),
      ...[pace('a.slower', T, 10), pace('a.slower', T + HOUR, 60)],
      ...[pace('a.faster', T, 60), pace('a.faster', T + HOUR, 10)],
    ]);
    // Too little for a week of rows at once.
    service = await serve(agent, { limits: { points_memory_bytes: 8 * 2 ** 20 } });
  });

  it.each([
    ['max', -1],
    ['min', -100],
  ])('takes the %s of negative values by their sign', async (how, value) => {
    const { points } = await read('a.hours.negative', [T, T + 3 * HOUR], how, 10);
    expect(valuesOf(points)).toEqual(Array(10).fill(value));
  });

  it('sums equally many rows in each step', async () => {
    const { points } = await read('a.hours.one', [T + 7, T + 907], 'sum');
    expect(valuesOf(points)).toEqual(Array(300).fill(3));
  });

  it.each(HOWS)('consolidates a week of seconds by %s, in less memory than they take', async (how) => {
    const period = [T + 13, T + WEEK - 5];
    const { points, warnings } = await read('a.week.v', period, how);
    expect(rounded(points)).toEqual(
      rounded(consolidatedPoints(week, { stamp: 'end', step: 1 }, period, 400, how)),
    );
    expect(warnings).toBeUndefined();
  });

  it('does not fill a hole, or the time before a dimension began, from a coarser tier', async () => {
    const inHole = await read('a.hours.hole', [T + 2 * HOUR + 28, T + 2 * HOUR + 32]);
    expect(inHole.points.map(([, value]) => value)).toEqual([null, null, 5, 5]);
    expect(valuesOf((await read('a.hours.hole', [T + 101, T + 200])).points)).toEqual([]);
    expect(valuesOf((await read('a.hours.late', [T + HOUR, T + HOUR + 1805])).points)).toEqual([]);
    const { points } = await read('a.hours.late', [T + HOUR, T + HOUR + 1812]);
    expect(points).toEqual([1811, 1812].map((second) => [T + HOUR + second, 7]));
  });

  it('gives each awkward dimension its own points, alone or with the others', async () => {
    const entries = ids.map((id) => ['h', `a.odd.${id}`]);
    const expected = ids.map((_, n) => [[T + 2, n]]);
    expect(await pointsOf(service, [T + 1, T + 2], entries)).toEqual(expected);
    for (const [n, entry] of entries.entries())
      expect(await pointsOf(service, [T + 1, T + 2], [entry]), ids[n]).toEqual([expected[n]]);
  });

  it('gives each awkward chart its own points', async () => {
    // The agent garbles a backslash in its list of charts.
    const listed = ids.filter((id) => !id.includes('\\'));
    const entries = listed.map((id) => ['h', `odd.${id}.v`]);
    expect(await pointsOf(service, [T + 1, T + 2], entries)).toEqual(
      listed.map((id) => [[T + 2, ids.indexOf(id)]]),
    );
  });

  it.each(['a.slower', 'a.faster'])(
    'gives %s as the agent does, and says that its step was another',
    async (chart) => {
      const metric = `${chart}.v`;
      const whole = await read(metric, [T + 60, T + 2 * HOUR], 'max', 1000);
      expect(whole.points).toEqual(
        (await child.ask({ chart, after: T + 60, before: T + 2 * HOUR, tier: 0 })).result.data,
      );
      expect([...new Set(valuesOf(whole.points))]).toEqual([1000]);
      expect(whole.warnings).toEqual([expect.stringContaining('another update_every')]);
      expect((await read(metric, [T + HOUR + 60, T + 2 * HOUR])).warnings).toBeUndefined();
    },
  );
});

describe('Netdata, with old rows only in coarser tiers', () => {
  // Hours are left from T, minutes from MINUTES, and seconds from SECONDS.
  const [MINUTES, SECONDS, END] = [T + 4 * HOUR + 600, T + 7 * HOUR + 20, T + 9 * HOUR];
  const PEAKS = { 1000: -1, 2000: -900, [5 * HOUR + 30]: -2, [6 * HOUR + 30]: -800, [8 * HOUR]: -3 };
  const valuesAt = (time) => [PEAKS[time - T] ?? -50, time <= T + 6 * HOUR + 1 ? 10 : 40];
  let service;
  const read = (...args) => readFrom(service, ...args);

  beforeAll(async () => {
    const agent = await startNetdata('parent', {}, { db: ON_DISK });
    const chart = (from, to) => ({
      id: 'a.b',
      dimensions: ['peaks', 'level', 'ended'],
      rows: rowsOf(from, to, 1, (time) => [...valuesAt(time), time < T + 6 * HOUR ? 3 : null]),
    });
    async function restartWithout(...tiers) {
      await agent.stop();
      for (const tier of tiers) rmSync(join(agent.folder, tier), { recursive: true });
      await agent.start();
    }
    const { guid } = await replicate(agent, 'h', [chart(T + 1, MINUTES)]);
    await restartWithout('dbengine', 'dbengine-tier1');
    await replicate(agent, 'h', [chart(MINUTES, SECONDS)], guid);
    await restartWithout('dbengine');
    await replicate(agent, 'h', [chart(SECONDS, END)], guid);
    service = await serve(agent);
  });

  it('gives the rows of the finest tier that has them, with their own stamps', async () => {
    expect((await read('a.b.level', [T + HOUR, T + 3 * HOUR])).points).toEqual(
      [2, 3].map((n) => [T + n * HOUR, 10]),
    );
    expect((await read('a.b.level', [T + 6 * HOUR - 60, T + 6 * HOUR + 90])).points).toEqual([
      [T + 6 * HOUR, 10],
      [T + 6 * HOUR + 60, 40],
      [T + 6 * HOUR + 90, 40],
    ]);
    expect((await read('a.b.level', [T + 7 * HOUR - 60, T + 7 * HOUR + 62])).points).toEqual(
      [0, 60, 61, 62].map((second) => [T + 7 * HOUR + second, 40]),
    );
  });

  it.each([
    ['hours', [T, T + 2 * HOUR], -1, -900],
    ['minutes', [T + 5 * HOUR, T + 7 * HOUR], -2, -800],
    ['all tiers', [T, END], -1, -900],
  ])('has the true maximum and minimum in %s', async (_, period, max, min) => {
    for (const sample of [1, 37, 10_000]) {
      const extreme = async (how) =>
        FUNCTIONS[how](valuesOf((await read('a.b.peaks', period, how, sample)).points));
      expect([await extreme('max'), await extreme('min')]).toEqual([max, min]);
    }
  });

  it('has no gap between tiers, and weighs their rows by their length', async () => {
    expect(valuesOf((await read('a.b.level', [T, END], 'average', 3600)).points)).toHaveLength(3600);
    expect((await read('a.b.level', [T, END], 'average', 1)).points).toEqual([[T, (6 * 10 + 3 * 40) / 9]]);
  });

  it('sums the seconds that a coarse row stands for', async () => {
    expect((await read('a.b.level', [T + HOUR, T + 3 * HOUR], 'sum', 1)).points).toEqual([
      [T + HOUR, 2 * HOUR * 10],
    ]);
  });

  it('reads a dimension that the finest tier has nothing of, beside one that it has', async () => {
    const period = [T + 5 * HOUR, T + 8 * HOUR];
    const [ended, level] = await pointsOf(
      service,
      period,
      [
        ['h', 'a.b.ended'],
        ['h', 'a.b.level'],
      ],
      { sample: 10_000 },
    );
    // The agent writes a coarse row when a later value comes, so it never wrote the last minute.
    expect(valuesOf(ended)).toEqual(Array(59).fill(3));
    expect(level).toHaveLength(120 + 1 + HOUR - 60);
  });

  it('says that it has no last values there', async () => {
    expect((await read('a.b.level', [T, END], 'last')).warnings).toEqual([
      expect.stringContaining('averages stand in for last'),
    ]);
    expect((await read('a.b.level', [T + 8 * HOUR, END], 'last')).warnings).toBeUndefined();
  });
});
