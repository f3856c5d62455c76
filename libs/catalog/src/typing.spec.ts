import { runToEnd } from '@metricat/base';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../e2e/support/patterns';
import { snapshotOf } from '../../../e2e/support/snapshots';
import { Catalog, compareNames, countEntries, FIELDS, listSeries, siftIds } from '.';
import { WordMatches } from './names/word-matches';

const fold = (text) => text.toLowerCase().replaceAll('ς', 'σ');
const range = (length) => Array.from({ length }, (_, position) => position);
const textOf = (letters, maxLength) =>
  fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength });
const prefixesOf = (text) => [...text].map((_, last, letters) => letters.slice(0, last + 1).join(''));
const catalogOf = (lists) =>
  runToEnd(
    Catalog.build(lists.map((rows, n) => ({ name: `p${n}`, priority: 0, snapshot: snapshotOf(rows) }))),
  );

/** With signs that differ from each other, or from a line feed, only as the cases of a letter do. */
const ASCII = 'aAbBkKiI1.*@`[{';
/** The Kelvin sign and the dotted I fold onto ASCII. */
const OTHERS = '\u212aİΣσςéÉЖж😀';

describe('words, against a plain scan', () => {
  it.each([
    ['a few names', 0, 200],
    ['many blocks', 5000, 10],
  ])('are found as they are typed or pasted, in %s', (_, count, numRuns) => {
    const plain = fc.array(textOf(ASCII, 9), { minLength: 1, maxLength: 30 });
    const foreign = fc.array(textOf(ASCII + OTHERS, 6), { maxLength: 4 });
    const typed = fc.array(fc.oneof(textOf('abki1.', 5), textOf(ASCII + OTHERS, 3)), { minLength: 8 });
    const property = fc.property(plain, foreign, typed, (plain, foreign, typed) => {
      const filler = range(count).map((n) => `${plain[n % plain.length]}${n.toString(22)}`);
      const index = catalogOf([[...plain, ...foreign, ...filler].map((name) => ['o', 's', name])]).names
        .metric;
      const ids = range(index.size);
      const names = ids.map((id) => fold(index.table.name(id)));
      const pasted = [...plain.slice(0, 3), ...foreign];
      for (const word of [...pasted, ...typed.flatMap(prefixesOf)].map(fold)) {
        const matches = runToEnd(WordMatches.find(index, [word]));
        expect(ids.filter((id) => matches.maskOf(id) === 1).join()).toBe(
          ids.filter((id) => names[id].includes(word)).join(),
        );
      }
    });
    fc.assert(property, { seed: SEED, numRuns });
  });
});

/** Gives each task one step in turn, as a server might. */
function runTogether(tasks) {
  const steps = tasks.map((task) => task.next());
  while (steps.some(({ done }) => !done))
    for (const [n, task] of tasks.entries()) if (!steps[n].done) steps[n] = task.next();
  return steps.map(({ value }) => value);
}

describe("a page's requests", () => {
  const pausing = {
    shareOf: () => 'some',
    *sift(_, metrics) {
      yield;
      return yield* siftIds(metrics, () => true);
    },
  };

  function expectAnswers(catalog, rows, filters, { offset, limit }) {
    const keys = [...new Set(rows.map((row) => row.join('\n')))].sort(compareNames);
    const words = fold(filters.text).split(' ');
    const passing = keys
      .filter((key) => words.every((word) => fold(key).includes(word)))
      .map((key) => key.split('\n'))
      .filter(([origin]) => origin === (filters.origin ?? origin));
    const query = { ...filters, offset, limit };
    const [page, next, ...facets] = runTogether([
      listSeries(catalog, query),
      listSeries(catalog, { ...query, offset: offset + 2 }),
      ...FIELDS.map((field) => countEntries(catalog, field, query)),
    ]);
    for (const [{ total, series }, from] of [
      [page, offset],
      [next, offset + 2],
    ]) {
      const listed = [...series].map((row) => FIELDS.map((field) => row[field]));
      expect([total, listed]).toEqual([passing.length, passing.slice(from, from + limit)]);
    }
    for (const [n, { total, counts }] of facets.entries()) {
      const names = [...new Set(passing.map((row) => row[n]))].sort(compareNames);
      const countOf = (name) => ({ name, entries: passing.filter((row) => row[n] === name).length });
      expect([total, [...counts]]).toEqual([names.length, names.slice(offset, offset + limit).map(countOf)]);
    }
  }

  it('share a search, and each gets what a plain scan gives', () => {
    const origin = fc.constantFrom('o', 'Ob');
    const rows = fc.array(fc.tuple(origin, textOf('aB1', 2), textOf('abAΣ1', 3)), {
      maxLength: 40,
      size: 'max',
    });
    const others = fc.record({ origin, sieves: fc.constant([pausing]) }, { requiredKeys: [] });
    const page = fc.record({ offset: fc.nat(4), limit: fc.constantFrom(1, 7, Infinity) });
    const searches = fc.array(fc.tuple(textOf('ab1oσ ', 4), others, others, page), { maxLength: 3 });
    const property = fc.property(fc.array(rows, { maxLength: 3 }), searches, (lists, searches) => {
      const catalog = catalogOf(lists);
      for (const [typed, first, second, page] of searches)
        for (const text of prefixesOf(typed))
          for (const filters of [first, second])
            expectAnswers(catalog, lists.flat(), { ...filters, text }, page);
    });
    fc.assert(property, { seed: SEED, numRuns: 100 });
  });

  it.each([255, 256, 510, 511])('count a name that has %i entries', (count) => {
    const rows = range(count).map((n) => ['o', `s${n}`, 'm1']);
    for (const text of ['m', '1']) expectAnswers(catalogOf([rows]), rows, { text }, { offset: 0, limit: 2 });
  });
});
