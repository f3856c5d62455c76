import { expect, it } from 'vitest';
import { isTime, isTimeRange, shift } from './time-range';

it.each([
  ['-1h', '2024-03-14T23:00:00Z'],
  ['-1d 12h', '2024-03-13T12:00:00Z'],
  ['-1mo', '2024-02-15T00:00:00Z'],
  ['+1y2mo 3m4s', '2025-05-15T00:03:04Z'],
  ['90m', '2024-03-15T01:30:00Z'],
])('%s from 15 March 2024 is %s', (range, time) => {
  expect([isTimeRange(range), shift(Date.UTC(2024, 2, 15) / 1000, range)]).toEqual([
    true,
    Date.parse(time) / 1000,
  ]);
});

it.each(['', '-', '-1', '0h', '1w', '1h 1d', '1.5h'])('%j is no range', (text) => {
  expect(isTimeRange(text)).toBe(false);
});

it.each(['2024-02-30T00:00:00Z', '2024-13-01T00:00:00Z', '2024-02-01T00:00:00', '2024-02-01'])(
  '%s is no time',
  (text) => {
    expect(isTime(text)).toBe(false);
  },
);
