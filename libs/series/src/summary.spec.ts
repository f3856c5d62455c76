import { expect, it } from 'vitest';
import { summarize } from './summary';

it('leaves gaps out, and has percentiles of four points', () => {
  expect(summarize(Float64Array.of(40, NaN, 10, 0, 30, NaN), [0, 50, 70, 95, 99.9])).toEqual({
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

it('is NaN where there is no value', () => {
  expect(Object.values(summarize(Float64Array.of(NaN), [95]))).toEqual(Array(5).fill(NaN));
});
