import { expect, it } from 'vitest';
import { RequestRate } from './request-rate';

it('counts each key by itself, and forgets after a minute', () => {
  const rate = new RequestRate(2);
  const takes = [
    ['a', 0],
    ['a', 1],
    ['a', 20_000],
    ['b', 20_000],
    ['a', 60_000],
  ];
  expect(takes.map(([key, now]) => rate.take(key, now))).toEqual([0, 0, 40, 0, 0]);
});
