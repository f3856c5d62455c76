import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../e2e/support/patterns';
import { temporaryFolder } from '../../../e2e/support/processes';
import { LAST_UPDATE, MACHINES, rowsOf, rrdBytes } from '../../../e2e/support/rrd-bytes';
import { RrdFormatError } from '.';

const REQUEST = {
  dataSource: 'out',
  function: 'MAX',
  start: LAST_UPDATE - 1200,
  end: LAST_UPDATE,
  resolution: 1,
};
const fileWith = (bytes) => join(temporaryFolder({ file: bytes }), 'file');

describe('readRows', () => {
  const writers = Object.keys(MACHINES).flatMap((name) =>
    [true, false].map((littleEndian) => ({ name, littleEndian })),
  );

  it.each(writers)('goes round the ring of a file from %o', async ({ name, littleEndian }) => {
    // So many that the header is longer than the first read.
    const sources = ['in', 'out', ...Array.from({ length: 300 }, (_, n) => `s${n}`)];
    const file = fileWith(rrdBytes({ machine: MACHINES[name], littleEndian, sources }));
    expect(await rowsOf(file, REQUEST)).toEqual(
      [null, 21, 1, 11, null].map((value, n) => [LAST_UPDATE + (n - 3) * 300, value]),
    );
  });

  it('does not make up a row for every step of a long range', async () => {
    expect(await rowsOf(fileWith(rrdBytes({ sources: ['out'] })), { ...REQUEST, start: 0 })).toHaveLength(3);
  });

  it('gives rows or a typed error for any damage', async () => {
    const whole = rrdBytes({ sources: ['in', 'out'], functions: ['MIN', 'MAX'] });
    const file = fileWith('');
    const edits = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.constantFrom(0, 1, 0x41, 0xff)), {
      maxLength: 20,
      size: 'max',
    });
    const property = fc.asyncProperty(edits, async (changes) => {
      const bytes = Buffer.from(whole);
      for (const [position, byte] of changes) bytes[position] = byte;
      writeFileSync(file, bytes);
      const result = await rowsOf(file, REQUEST).catch((error) => error);
      expect(result instanceof RrdFormatError || result.length <= 1201).toBe(true);
    });
    await fc.assert(property, { seed: SEED, numRuns: 1000 });
  });
});
