import { runToEnd } from '@metricat/base';
import { expect, it } from 'vitest';
import { moving } from './moving';
import { ifFilled, STATISTICS } from './statistics';

const slide = (values, ...rest) => [...runToEnd(moving(Float64Array.from(values), ...rest))];

const SAMPLE = Float64Array.from({ length: 61 }, (_, n) =>
  n % 7 === 2 || (n > 30 && n < 40) ? NaN : ((n * n * 37) % 11) / 4 - 1.1,
);

it.each(Object.keys(STATISTICS).filter((name) => name !== 'averageWithZeros'))(
  'gives the %s that each window has by itself',
  (name) => {
    const statistic = (window) => STATISTICS[name](window.filter((value) => !Number.isNaN(value)));
    for (const size of [1, 2, 3, 8, 60, 61, 62, 1e15])
      for (const share of [0, 0.6]) {
        const expected = Array.from(SAMPLE, (_, i) =>
          ifFilled(SAMPLE.subarray(Math.max(i + 1 - size, 0), i + 1), share, statistic, size),
        );
        expect(slide(SAMPLE, size, name, share), `${size} points`).toEqual(
          expected.map((figure) => (Number.isNaN(figure) ? NaN : expect.closeTo(figure, 9))),
        );
      }
  },
);

it.each([1e300, 1e18, Infinity])('keeps no trace of %d once it has left the window', (huge) => {
  for (const before of [[], [1], [1, 1]]) {
    const values = [...before, huge, 1, 2, 3, 4, 5];
    expect(slide(values, 3, 'sum').slice(-3)).toEqual([6, 9, 12]);
    expect(slide(values, 2, 'deviation').slice(-4)).toEqual([0.5, 0.5, 0.5, 0.5]);
  }
});

it('finds a small deviation in large values', () => {
  expect(slide([1e12, 1e12 + 2, 1e12, 1e12], 2, 'deviation')).toEqual([0, 1, 1, 0]);
});
