import { expect, it } from 'vitest';
import { increases, risingThroughHolds } from './changes';

it.each([
  ['at the end', [0, 10, 20, 20], [3], [10, 10, 10]],
  ['between samples', [0, 10, 10, 10, 70], [2, 3], [10, 20, 20, 20]],
  ['before a gap', [0, 10, 10, NaN, 50], [2], [10, 10, NaN, NaN]],
  ['before a restart', [0, 10, 10, 3, 8], [2], [10, 0, NaN, 5]],
  ['nowhere, if it is the counter that stands still', [0, 10, 10], [], [10, 0]],
])('a counter rises through steps that only repeat a sample: %s', (_, totals, held, rises) => {
  const values = Float64Array.from(totals);
  const holds = { of: values, flags: Uint8Array.from(totals, (_, n) => Number(held.includes(n))) };
  expect([...increases(risingThroughHolds({ values, holds }), {})].slice(1)).toEqual(rises);
});
