import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { readNameList, readStrings } from './json-reader';
import { PlainNames, stringsOf } from './plain-names';

const character = fc.oneof(
  { weight: 30, arbitrary: fc.constantFrom(...'a.,] !#[~') },
  fc.constantFrom(...'"\\\x1f\x7f\x80é😀'),
);
const document = fc
  .tuple(fc.array(fc.string({ unit: character }), { maxLength: 30 }), fc.constantFrom(',', ', ', '\r\n,\t'))
  .map(([names, comma]) => Buffer.from(`[${names.map((name) => JSON.stringify(name)).join(comma)}]`));

async function outcomeOf(read, bytes, size) {
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    bytes.subarray(n * size, (n + 1) * size),
  );
  const batches = await Readable.from(read(Readable.from(chunks)))
    .toArray()
    .catch(() => undefined);
  return {
    names: batches?.flatMap(stringsOf),
    plain: batches?.filter((batch) => batch instanceof PlainNames) ?? [],
  };
}

it('reads and refuses what JSON.parse does, in chunks of any size and with any byte changed', async () => {
  const seen = { plain: 0, refused: 0 };
  const damage = fc.option(
    fc.tuple(fc.nat(), fc.constantFrom(0, 0x0a, 0x20, 0x22, 0x2c, 0x31, 0x5c, 0x5d, 0xa2, 0xff)),
    { freq: 2 },
  );
  await fc.assert(
    fc.asyncProperty(document, damage, fc.integer({ min: 1, max: 400 }), async (whole, change, size) => {
      const bytes = change ? Buffer.from(whole.with(change[0] % whole.length, change[1])) : whole;
      const { names, plain } = await outcomeOf(readNameList, bytes, size);
      expect(names).toEqual(change ? (await outcomeOf(readStrings, bytes, size)).names : JSON.parse(whole));
      expect(plain.flatMap(stringsOf).join('')).toMatch(/^[ -~]*$/);
      seen.plain += plain.length;
      seen.refused += Number(!names);
    }),
    { seed: SEED, numRuns: 600 },
  );
  expect(Math.min(seen.plain, seen.refused)).toBeGreaterThan(100);
});
