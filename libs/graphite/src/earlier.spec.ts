import { runToEnd } from '@metricat/base';
import { expect, it } from 'vitest';
import { evaluateTargets } from './language/evaluate';
import { timeSeries } from './time-series';

const PERIOD = { start: 1_200_000, end: 1_201_200 };

/** From a store that has the series `recent` at a step of 60, and for an earlier start, `archived` at 300. */
async function render(target, recent, archived = recent) {
  const starts = [];
  async function fetch(_, { start, end }) {
    starts.push(start);
    const [all, step] = start < PERIOD.start ? [archived, 300] : [recent, 60];
    const first = start - (start % step) + step;
    const length = Math.floor((end - first) / step) + 1;
    return Object.entries(all).map(([name, valueAt]) => {
      const values = Float64Array.from({ length }, (_, n) => valueAt(first + n * step - PERIOD.start));
      return timeSeries({ name, start: first, step, values });
    });
  }
  const limits = { graphite_target_length: 10_000, graphite_nesting: 64 };
  const request = {
    period: PERIOD,
    now: PERIOD.end,
    zone: 'UTC',
    xFilesFactor: 0,
    variables: new Map(),
    limits,
  };
  const host = { fetch, run: async (task) => runToEnd(task), hold() {}, release() {} };
  const all = await evaluateTargets([target], request, host);
  return { all, starts };
}

it('fills the first windows when the earlier read is coarser', async () => {
  const { all } = await render('movingSum(*, 3)', { a: (time) => time });
  expect(all).toMatchObject([
    { start: PERIOD.start + 300, step: 300, values: Float64Array.of(-900, 0, 900, 1800) },
  ]);
});

it('fits a line to the series of the same name, by time', async () => {
  const [recent, archived] = [
    { b: () => 0, c: () => 0 },
    { a: () => 7, b: (time) => 2 * time },
  ];
  const { all } = await render('linearRegression(*, "-2h")', recent, archived);
  expect(all).toMatchObject([{ tags: { name: 'b' }, step: 60 }]);
  expect([...all[0].values]).toEqual(Array.from({ length: 20 }, (_, n) => expect.closeTo(120 * (n + 1), 8)));
});

it('measures an aberration against the bands of the same name, by time', async () => {
  const recent = { b: (time) => (time === 1140 ? 15 : 10), c: () => 3 };
  const { all } = await render('holtWintersAberration(*, 3, "1h")', recent, { a: () => 99, b: () => 10 });
  expect([...all[0].values]).toEqual(
    Array.from({ length: 20 }, (_, n) => expect.closeTo(n === 18 ? 5 : 0, 8)),
  );
  expect(all[1].values).toEqual(new Float64Array(20));
});

it.each(['movingAverage(*, "10min")', 'holtWintersConfidenceBands(*)', 'linearRegression(*)'])(
  '%s reads once',
  async (target) => {
    expect((await render(target, { a: () => 1 })).starts).toHaveLength(1);
  },
);

it('refuses windows that are nested so deeply that their reads would never end', async () => {
  await expect(render(`a${'|movingSum(2)'.repeat(40)}`, { a: () => 1 })).rejects.toThrow('periods');
});
