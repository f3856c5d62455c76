import { runToEnd } from '@metricat/base';
import { expect, it } from 'vitest';
import { aggregated } from './combination';
import { timeSeries } from './time-series';

const series = (start, step, values, more = {}) =>
  timeSeries({ name: 'a', start, step, values: Float64Array.from(values), ...more });

function sum(...all) {
  const context = { defaults: { xFilesFactor: 0 }, reserve: () => undefined };
  const { start, end, step, values, isPending } = runToEnd(aggregated(all, 'sum', context));
  return { start, end, step, values: [...values], isPending };
}

const pending = { isPending: true };

it('stops where a pending series does, and is then pending itself', () => {
  const total = sum(series(0, 60, [1, 2, 3]), series(0, 60, [10, 20], pending));
  expect(total).toEqual({ start: 0, end: 120, step: 60, values: [11, 22], isPending: true });
});

it('goes on past a series that has simply ended', () => {
  const total = sum(series(0, 60, [1, 2, 3]), series(0, 60, [10, 20]));
  expect(total).toEqual({ start: 0, end: 180, step: 60, values: [11, 22, 3], isPending: false });
});

it('leaves off a common step that a finer pending series has only begun', () => {
  const total = sum(series(0, 60, [10, 20]), series(0, 30, [1, 3, 5], pending));
  expect(total).toEqual({ start: 0, end: 60, step: 60, values: [12], isPending: true });
});

it('keeps a series that starts whole steps later in its place', () => {
  expect(sum(series(0, 60, [1, 2, 3]), series(120, 60, [10, 20])).values).toEqual([1, 2, 13, 20]);
});

it('meets at the least common multiple of the steps', () => {
  const total = sum(series(0, 20, [1, 2, 3, 4, 5, 6]), series(0, 30, [10, 20, 30, 40]));
  expect(total).toMatchObject({ step: 60, values: [2 + 15, 5 + 35] });
});

it('takes the longest step if their least common multiple is longer than the period', () => {
  const steps = Array.from({ length: 400 }, (_, n) => 601 + n);
  const total = sum(...steps.map((step) => series(0, step, Array(Math.ceil(20_000 / step)).fill(1))));
  expect(total).toMatchObject({ step: 1000, end: 20_000 });
  expect(total.values.slice(0, 20)).toEqual(Array(20).fill(400));
});
