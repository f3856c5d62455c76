import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEED } from '../../../e2e/support/patterns';
import { jsonRows } from './json-rows';

it('jsonRows writes what JSON.stringify writes', () => {
  const decimal = fc
    .tuple(fc.oneof(fc.integer(), fc.maxSafeInteger()), fc.nat(6))
    .map(([digits, places]) => digits / 10 ** places);
  const number = fc.oneof(
    fc.double(),
    decimal,
    fc.constantFrom(2 ** 31 - 0.001, 2 ** 31, 1e9, 0.001, -0, -1.2345678901234567e-6),
  );
  const property = fc.property(
    fc.array(fc.tuple(number, number), { maxLength: 5000, size: 'max' }),
    (rows) => {
      const columns = [0, 1].map((n) => Float64Array.from(rows, (row) => row[n]));
      expect(`[${Buffer.concat([...jsonRows(columns)])}]`).toBe(JSON.stringify(rows));
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 30 });
});
