import { runToEnd } from '@metricat/base';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../e2e/support/patterns';
import {
  asStored,
  clip,
  combine,
  commonGrid,
  consolidate,
  fromRows,
  fromSamples,
  gridFor,
  interleave,
  isSound,
  stitch,
} from '.';

const PERIOD = { start: 1000, end: 1100 };
const columnsOf = (pairs) => ({
  times: Float64Array.from(pairs, ([time]) => time),
  values: Float64Array.from(pairs, ([, value]) => value),
});
const sampled = (pairs, period = PERIOD) =>
  clip(runToEnd(fromSamples(columnsOf(pairs), { until: period.end })), period);
const rows = (pairs, step, stampedAt) => clip(fromRows(columnsOf(pairs), step, stampedAt), PERIOD);
const steady = (timeOf, length = 10, value = 100) =>
  Array.from({ length }, (_, n) => [1000 + timeOf(n), value]);
const listed = (series, most = 400) => {
  const { times, values } = asStored(series, PERIOD, 'average', most);
  return Array.from(times, (time, n) => [time, values[n]]);
};

function sumOf(all, period = PERIOD) {
  const grid = commonGrid(all, period, 400);
  const columns = all.map((series) => runToEnd(consolidate(series, grid, 'average')).values);
  return [...runToEnd(combine(columns, 'sum'))];
}

describe('the sum of two steady series', () => {
  const other = sampled(steady((n) => 10 * n, 11));

  it.each([
    ['with jitter round the edges of the steps', (n) => 10 * n + (n % 2 ? -0.02 : 0.02)],
    ['out of phase', (n) => 10 * n + 5],
  ])('is steady %s', (_, timeOf) => {
    expect(sumOf([other, sampled(steady(timeOf))])).toEqual(Array(11).fill(200));
  });

  it('is steady where one goes from 10 s to 60 s', () => {
    const hour = { start: 1000, end: 4600 };
    const slowing = steady((n) => 10 * n, 361, 1000).filter((_, n) => n <= 180 || n % 6 === 0);
    expect(
      sumOf(
        [
          sampled(
            steady((n) => 10 * n, 361),
            hour,
          ),
          sampled(slowing, hour),
        ],
        hour,
      ),
    ).toEqual(Array(361).fill(1100));
  });

  it('lacks a point that is missing, and one that is NaN', () => {
    const holed = steady((n) => 10 * n + 7)
      .with(6, [1067, NaN])
      .toSpliced(2, 1);
    expect(sumOf([other, sampled(holed)])).toEqual(Array(11).fill(200).with(2, 100).with(6, 100));
  });
});

it('a few events do not coarsen the other series', () => {
  const events = [1001, 1060, 1095].map((time) => [time, 1]);
  const all = [steady((n) => 10 * n), events, events.slice(1)].map((pairs) => sampled(pairs));
  expect(commonGrid(all, PERIOD, 400).step).toBe(10);
});

it('a gap with more missing points than there is room for is marked at both ends', () => {
  const holed = sampled(steady((n) => n, 101, 1).filter((_, n) => n < 3 || n > 97));
  expect(listed(holed, 10).filter(([, value]) => Number.isNaN(value))).toEqual([
    [1003, NaN],
    [1097, NaN],
  ]);
});

describe('at the ends of a period', () => {
  const all = steady((n) => 10 * n, 13, 1);
  const without = (...times) => all.map(([time, value]) => [time, times.includes(time) ? NaN : value]);
  const written = (pairs) => sampled(pairs.filter(([, value]) => !Number.isNaN(value)));

  it('samples are missing before the first, and at the very end', () => {
    const holed = without(1000, 1010, 1100);
    expect(listed(written(holed))).toEqual(holed.slice(0, 11));
  });

  it('a sample that is only due is not missing yet', () => {
    expect(listed(written(without(1100, 1110, 1120)))).toEqual(all.slice(0, 10));
  });

  it('a step with no length has the value that still holds, and none if that has run out', () => {
    const lastStep = (pairs) =>
      runToEnd(consolidate(written(pairs), gridFor(PERIOD, 11), 'max')).values.at(-1);
    expect([without(1100, 1110, 1120), without(1100)].map(lastStep)).toEqual([1, NaN]);
  });
});

it('interleaved series have no gap between their bursts, and one point for each time', () => {
  const merged = interleave(
    [
      [0, 1],
      [0, 3],
      [1, 5],
      [2, 7],
    ].map(([offset, value]) => sampled(steady((n) => 25 * n + offset, 4, value))),
  );
  expect(listed(merged).map(([, value]) => value)).toEqual(Array(4).fill([2, 5, 7]).flat());
});

describe('stitching', () => {
  const stitched = (...all) => runToEnd(stitch(all, PERIOD));

  it('keeps every sample where one series hands over to another before the next was due', () => {
    const [before, after] = [steady((n) => 10 * n, 5, 1), steady((n) => 43 + 10 * n, 6, 2)];
    for (const order of [
      [before, after],
      [after, before],
    ]) {
      const { series, hasOverlap } = stitched(...order.map((pairs) => sampled(pairs)));
      expect([listed(series), hasOverlap]).toEqual([[...before, ...after], false]);
    }
  });

  it('takes from a copy that is out of phase only what falls in a gap', () => {
    const first = steady((n) => 10 * n, 11, 1).toSpliced(4, 2);
    const { series, hasOverlap } = stitched(sampled(first), sampled(steady((n) => 10 * n + 3, 10, 2)));
    expect([listed(series), hasOverlap]).toEqual([first.toSpliced(4, 0, [1043, 2], [1053, 2]), true]);
  });

  it('gives distinct stamps where rows stamped with their end meet rows stamped with their start', () => {
    const { series } = stitched(
      rows(
        [
          [1050, 3],
          [1075, 4],
          [1100, 5],
        ],
        25,
        'start',
      ),
      rows(
        [
          [1025, 1],
          [1050, 2],
        ],
        25,
        'end',
      ),
    );
    expect(listed(series)).toEqual([
      [1025, 1],
      [1049, 2],
      [1050, 3],
      [1075, 4],
      [1100, 5],
    ]);
  });
});

describe('on any series', () => {
  const values = fc.oneof({ weight: 5, arbitrary: fc.integer({ min: -99, max: 99 }) }, fc.constant(NaN));
  const samples = fc
    .uniqueArray(fc.tuple(fc.integer({ min: 950, max: 1150 }), values), {
      maxLength: 80,
      size: 'max',
      selector: ([time]) => time,
    })
    .map((pairs) => ({
      series: sampled(pairs),
      counted: pairs.filter(([time]) => time >= 1000 && time <= 1100),
    }));
  const stepped = fc
    .tuple(
      fc.integer({ min: 1, max: 130 }),
      fc.nat(60),
      fc.array(values, { maxLength: 150, size: 'max' }),
      fc.constantFrom('start', 'end'),
    )
    .map(([step, offset, values, stamp]) => {
      const pairs = values.map((value, n) => [950 + offset + n * step, value]);
      const reachesIn = ([time]) =>
        stamp === 'start' ? time + step > 1000 && time <= 1100 : time > 1000 && time - step < 1100;
      return { series: rows(pairs, step, stamp), counted: pairs.filter(reachesIn) };
    });
  const any = fc.oneof(samples, stepped);
  const most = fc.integer({ min: 1, max: 150 });
  const holds = (...args) => fc.assert(fc.property(...args), { seed: SEED, numRuns: 500 });
  const known = (values) => [...values].filter((value) => !Number.isNaN(value));
  const total = (values) => known(values).reduce((a, b) => a + b, 0);
  const on = (series, grid, how) => runToEnd(consolidate(series, grid, how));

  it('a total and a maximum do not depend on the grid', () =>
    holds(any, most, ({ series, counted }, most) => {
      const values = known(counted.map(([, value]) => value));
      expect(total(on(series, gridFor(PERIOD, most), 'sum').values)).toBe(total(values));
      fc.pre(values.length > 0);
      expect(Math.max(...known(on(series, gridFor(PERIOD, most), 'max').values))).toBe(Math.max(...values));
    }));

  it('a stitched series is sound, and has all values of the first', () =>
    holds(fc.array(any, { minLength: 1, maxLength: 4 }), (all) => {
      const { series } = runToEnd(
        stitch(
          all.map(({ series }) => series),
          PERIOD,
        ),
      );
      const points = listed(series, 10_000);
      expect(isSound(series)).toBe(true);
      expect(points.every(([time], n) => time > (points[n - 1]?.[0] ?? 999) && time <= 1100)).toBe(true);
      expect([...series.values]).toEqual(
        expect.arrayContaining(known(all[0].counted.map(([, value]) => value))),
      );
    }));

  it('stitching a series with itself changes no total', () =>
    holds(any, most, ({ series, counted }, most) => {
      const twice = runToEnd(stitch([series, series], PERIOD)).series;
      expect(total(on(twice, gridFor(PERIOD, most), 'sum').values)).toBe(
        total(counted.map(([, value]) => value)),
      );
    }));

  it('an average of averages is that of the samples', () =>
    holds(samples, most, ({ series, counted }, most) => {
      const values = known(counted.map(([, value]) => value));
      fc.pre(values.length > 0);
      const [average] = on(
        on(series, gridFor(PERIOD, most), 'average'),
        gridFor(PERIOD, 1),
        'average',
      ).values;
      expect(average).toBeCloseTo(total(values) / values.length, 9);
    }));
});
