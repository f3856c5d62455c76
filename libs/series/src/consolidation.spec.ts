import { describe, expect, it } from 'vitest';
import { combine, commonStep, consolidate } from './consolidation';

const PERIOD = { start: 1000, end: 1100, sample: 400 };
const steady = (timeOf, length = 10) => Array.from({ length }, (_, n) => [1000 + timeOf(n), 100]);

function sumOf(...series) {
  const step = commonStep(series, PERIOD);
  return combine(
    series.map((points) => consolidate(points, PERIOD, step, 'average')),
    'sum',
  ).map(([, value]) => value);
}

describe('the sum of two steady series', () => {
  const other = steady((n) => 10 * n, 11);

  it.each([
    ['with jitter round the edges of the steps', (n) => 10 * n + (n % 2 ? -0.02 : 0.02)],
    ['out of phase', (n) => 10 * n + 5],
  ])('is steady %s', (_, timeOf) => {
    expect(sumOf(other, steady(timeOf))).toEqual(Array(11).fill(200));
  });

  it('lacks a point that is missing, and one that is null', () => {
    const holed = steady((n) => 10 * n + 5)
      .with(6, [1065, null])
      .toSpliced(2, 1);
    expect(sumOf(other, holed)).toEqual(Array(11).fill(200).with(2, 100).with(6, 100));
  });
});

it('a few events do not coarsen the other series', () => {
  const events = [
    [1001, 1],
    [1060, 1],
    [1095, 1],
  ];
  expect(commonStep([steady((n) => 10 * n), events, events.slice(1)], PERIOD)).toBe(10);
});
