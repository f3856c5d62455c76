import { expect, it } from 'vitest';
import { summarize } from './summary';

const pointsOf = (...values) => values.map((value, time) => [time, value]);

it('leaves gaps out, and has percentiles of four points', () => {
  expect(summarize(pointsOf(40, null, 10, 0, 30, null), [0, 50, 70, 95, 99.9])).toEqual({
    min: 0,
    max: 40,
    avg: 20,
    last: 30,
    '0th': 0,
    '50th': 20,
    '70th': 35,
    '95th': 40,
    '99.9th': 40,
  });
});

it('is null where there is no value', () => {
  expect(Object.values(summarize(pointsOf(null), [95]))).toEqual(Array(5).fill(null));
});
