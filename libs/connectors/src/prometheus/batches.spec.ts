import { expect, it } from 'vitest';
import { batchesOf } from './batches';

const named = (length, nameOf) => Array.from({ length }, (_, n) => nameOf(n));

it.each([
  ['one metric of many hosts', named(12, (n) => `up{instance="h${n}"}`), [10, 2]],
  [
    'every combination of two labels',
    named(9, (n) => `cpu{core="${n % 3}",instance="h${Math.floor(n / 3)}"}`),
    [9],
  ],
  ['labels that go together', named(8, (n) => `up{instance="10.0.0.${n}",pod="p${n}"}`), [8]],
  ['a few of many combinations', named(9, (n) => `cpu{core="${n % 3}",instance="h${n}"}`), [3, 3, 3]],
  ['different metrics', ['a{instance="h"}', 'b{instance="h"}'], [1, 1]],
  ['different label names', ['a{instance="h"}', 'a{instance="h",zone="z"}'], [1, 1]],
])('%s are read in batches that select few other series', (_, names, sizes) => {
  const batches = batchesOf(names, 10);
  expect(batches.map(({ length }) => length)).toEqual(sizes);
  expect(batches.flat().sort()).toEqual(names.toSorted());
});
