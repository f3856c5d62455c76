import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { idRange } from '../ids';
import { NameBuffer } from './name-buffer';
import { sortNames } from './sort-names';

const name = fc.string({
  unit: fc.constantFrom('a', 'b', ' ', 'é', '😀', '\uffee', 'abab', 'cpu.user.'),
  maxLength: 5,
});

it('sorts as a comparison of bytes does, and flags the repeats', () => {
  fc.assert(
    fc.property(fc.array(name, { maxLength: 600, size: 'max' }), (names) => {
      const buffer = new NameBuffer();
      for (const one of names) buffer.add(one);
      const ids = idRange(0, names.length);
      const repeats = sortNames(buffer.table(), ids);
      const right = names
        .map((one) => Buffer.from(one))
        .sort(Buffer.compare)
        .map(String);
      expect(Array.from(ids, (id) => names[id])).toEqual(right);
      expect([...repeats]).toEqual(right.map((one, n) => Number(one === right[n - 1])));
    }),
    { seed: SEED, numRuns: 60 },
  );
});
