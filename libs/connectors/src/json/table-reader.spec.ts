import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { EACH_ITEM } from './json-reader';
import { readTables } from './table-reader';

const workspace = { hold: () => undefined, pause: () => Promise.resolve() };

async function tablesOf(text, chunkSize = 3, hasQuotedNumbers = false) {
  async function* chunks() {
    const bytes = Buffer.from(text);
    for (let from = 0; from < bytes.length; from += chunkSize) yield bytes.subarray(from, from + chunkSize);
  }
  const tables = [];
  const shape = { route: [EACH_ITEM], key: 'rows', hasQuotedNumbers };
  for await (const { members, columns } of readTables(chunks(), shape, workspace))
    tables.push({ members, columns: columns.map((column) => [...column]) });
  return tables;
}

describe('readTables', () => {
  it('gives what JSON.parse gives, however the bytes are cut', async () => {
    const decimal = fc.tuple(fc.integer(), fc.nat(12)).map(([digits, places]) => digits / 10 ** places);
    const cell = fc.oneof(
      fc.double(),
      decimal,
      fc.maxSafeInteger(),
      fc.jsonValue({ maxDepth: 2 }),
      fc.constant('],['),
    );
    const table = fc.record({
      name: fc.string(),
      rows: fc.array(fc.tuple(cell, cell)),
      tags: fc.jsonValue(),
    });
    const property = fc.asyncProperty(
      fc.array(table),
      fc.nat(2),
      fc.integer({ min: 1, max: 200 }),
      async (tables, indent, size) => {
        const text = JSON.stringify(tables, null, indent);
        const columnOf = (rows, n) => rows.map((row) => (typeof row[n] === 'number' ? row[n] : NaN));
        expect(await tablesOf(text, size)).toEqual(
          JSON.parse(text).map(({ rows, ...members }) => ({
            members,
            columns: rows.length > 0 ? [columnOf(rows, 0), columnOf(rows, 1)] : [],
          })),
        );
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 300 });
  });

  it.each([
    [true, [1.5, -2e-7, 0.30000000000000004, NaN, NaN, NaN, NaN]],
    [false, Array(7).fill(NaN)],
  ])('with hasQuotedNumbers %s, reads strings as %j', async (hasQuotedNumbers, values) => {
    const rows = ['1.5', '-2e-07', '0.30000000000000004', 'NaN', '+Inf', '1 2', ''].map((text) => [text]);
    expect((await tablesOf(JSON.stringify([{ rows }]), 5, hasQuotedNumbers))[0].columns).toEqual([values]);
  });

  it("takes Python's words for what is not finite as gaps", async () => {
    const [{ columns }] = await tablesOf('[{"rows":[[1e9999],[NaN],[-Infinity]]}]');
    expect(columns).toEqual([[NaN, NaN, NaN]]);
  });

  it.each([
    ['[[1,2],[3]]}]', 'differ in length'],
    ['[[1,2],3]}]', 'not a list'],
    ['[[1,2][3,4]]}]', 'not valid JSON'],
    ['[[1,2x]]}]', 'not valid JSON'],
    ['[[1 2]]}]', 'not valid JSON'],
    ['[[1,]]}]', 'not valid JSON'],
    ['[[1,2],[3,4', 'ends in the middle'],
    ['[[1,"]', 'ends in the middle'],
  ])('refuses the rows %s', async (rows, cause) => {
    await expect(tablesOf(`[{"rows":${rows}`)).rejects.toThrow(cause);
  });
});
