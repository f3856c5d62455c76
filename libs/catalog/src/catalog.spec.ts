import { runToEnd } from '@metricat/base';
import { LinePattern, parseNameFilter, passesFilter, Pattern, patternProblem } from '@metricat/patterns';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { anyPattern, printableName, SEED } from '../../../e2e/support/patterns';
import { snapshotOf } from '../../../e2e/support/snapshots';
import {
  Catalog,
  compareNames,
  computeStats,
  countEntries,
  describeName,
  diffSnapshots,
  exportEntries,
  FIELDS,
  listNames,
  listSeries,
  searchNames,
  summarize,
} from '.';

const ALL = { offset: 0, limit: Infinity };

const sorted = (names) => [...new Set(names)].sort(compareNames);
const pageOf = (items, { offset, limit }) => items.slice(offset, offset + limit);
const catalogOf = (members) =>
  runToEnd(
    Catalog.build(
      members.map(({ rows, route, ...member }) => ({
        priority: 0,
        ...member,
        snapshot: snapshotOf(rows, route),
      })),
    ),
  );
const ofMetrics = (metrics) =>
  catalogOf([{ name: 'p', rows: metrics.map((metric) => ['p', 'host', metric]) }]);
const fromJson = (list) => JSON.parse([...list.json()].join(''));

describe('a catalog, against a plain list of its entries', () => {
  const [origin, source, metric] = ['o1 o2 é', 'a b B ab 😀 ～', 'x y x.y "q\\ z'].map((names) =>
    fc.constantFrom(...names.split(' ')),
  );
  const rows = fc.uniqueArray(fc.tuple(origin, source, metric), { selector: String, maxLength: 25 });
  const members = fc
    .array(fc.record({ priority: fc.nat(1), rows }), { maxLength: 4 })
    .map((list) => list.map((member, position) => ({ ...member, name: `p${(position * 3) % 4}` })));
  const scope = fc.record({ origin: fc.oneof(origin, fc.constant('none')), source }, { requiredKeys: [] });
  const page = fc.record({ offset: fc.nat(6), limit: fc.constantFrom(1, 3, Infinity) });
  const filter = (name) =>
    fc.oneof(name, fc.constantFrom('glob:*', 'glob:?', 'regexp:[ax1]', 'regexp:^$')).map(parseNameFilter);

  function holds(arbitraries, assertion) {
    const property = fc.property(members, ...arbitraries, (list, ...values) => {
      const copies = list
        .toSorted((a, b) => b.priority - a.priority || compareNames(a.name, b.name))
        .flatMap(({ name, rows }) =>
          rows.map(([origin, source, metric]) => ({ origin, source, metric, provider: name })),
        );
      assertion(catalogOf(list), copies, ...values);
    });
    fc.assert(property, { seed: SEED, numRuns: 300 });
  }

  const within = (copies, field, scope) =>
    copies.filter((copy) =>
      FIELDS.slice(0, FIELDS.indexOf(field)).every(
        (parent) => (scope[parent] ?? copy[parent]) === copy[parent],
      ),
    );

  function seriesOf(copies) {
    const keyOf = (copy) => FIELDS.map((field) => copy[field]).join('\n');
    return sorted(copies.map(keyOf)).map((key) => {
      const [first, ...others] = copies.filter((copy) => keyOf(copy) === key);
      return { ...first, shadowed: others.map((copy) => copy.provider) };
    });
  }

  it('counts', () => {
    holds([scope], (catalog, copies, scope) => {
      const count = (field, keys) =>
        new Set(within(copies, field, scope).map((copy) => keys.map((key) => copy[key]).join())).size;
      expect(summarize(catalog, scope)).toEqual({
        origins: count('origin', ['provider', 'origin']),
        sources: count('source', ['provider', 'origin', 'source']),
        metrics: count('metric', ['provider', ...FIELDS]),
      });
    });
  });

  it('lists names', () => {
    holds(
      [scope, page, fc.option(filter(metric), { nil: undefined })],
      (catalog, copies, scope, page, filter) => {
        for (const field of FIELDS) {
          const expected = sorted(within(copies, field, scope).map((copy) => copy[field])).filter((name) =>
            passesFilter(filter, name),
          );
          const { total, names } = runToEnd(listNames(catalog, field, { ...scope, ...page, filter }));
          expect([total, fromJson(names)]).toEqual([expected.length, pageOf(expected, page)]);
        }
      },
    );
  });

  it('describes a name', () => {
    holds([scope, fc.record({ origin, source, metric })], (catalog, copies, scope, names) => {
      for (const field of FIELDS) {
        const found = within(copies, field, scope).filter((copy) => copy[field] === names[field]);
        const described = runToEnd(describeName(catalog, field, names[field], scope));
        expect(
          described && [fromJson(described.origins), fromJson(described.sources), described.providers],
        ).toEqual(
          found.length === 0
            ? undefined
            : ['origin', 'source', 'provider'].map((key) => sorted(found.map((copy) => copy[key]))),
        );
      }
    });
  });

  it('lists series with their winners', () => {
    const filters = fc.record(
      {
        origin: filter(origin),
        source: filter(source),
        metric: filter(metric),
        provider: filter(fc.constantFrom('p0', 'p3')),
      },
      { requiredKeys: [] },
    );
    holds([fc.oneof(fc.constant({}), filters), page], (catalog, copies, filters, page) => {
      const expected = seriesOf(copies).filter((row) =>
        Object.keys(filters).every((key) => passesFilter(filters[key], row[key])),
      );
      const { total, series } = runToEnd(listSeries(catalog, { ...filters, ...page }));
      expect([total, [...series]]).toEqual([expected.length, pageOf(expected, page)]);
    });
  });

  it('finds entries by words in any of their names, and counts them by each field', () => {
    const words = fc.array(fc.constantFrom('A', 'b', 'x', '1', 'É', 'none'), { maxLength: 3 });
    holds(
      [words, fc.option(filter(metric), { nil: undefined }), page],
      (catalog, copies, words, metric, page) => {
        const expected = seriesOf(copies).filter(
          (row) =>
            passesFilter(metric, row.metric) &&
            words.every((word) =>
              FIELDS.some((field) => row[field].toLowerCase().includes(word.toLowerCase())),
            ),
        );
        const query = { text: words.join(' '), metric, ...page };
        const { total, series } = runToEnd(listSeries(catalog, query));
        expect([total, [...series]]).toEqual([expected.length, pageOf(expected, page)]);
        for (const field of FIELDS) {
          const shares = sorted(expected.map((row) => row[field])).map((name) => ({
            name,
            entries: expected.filter((row) => row[field] === name).length,
          }));
          const { total, counts } = runToEnd(countEntries(catalog, field, query));
          expect([total, [...counts]]).toEqual([shares.length, pageOf(shares, page)]);
        }
      },
    );
  });

  it('exports and counts each entry once', () => {
    holds([], (catalog, copies) => {
      const expected = seriesOf(copies).map(({ origin, source, metric }) => ({ origin, source, metric }));
      const exported = [...exportEntries(catalog)].flatMap(({ origin, source, metrics }) =>
        fromJson(metrics).map((metric) => ({ origin, source, metric })),
      );
      expect(exported).toEqual(expected);

      const stats = runToEnd(computeStats(catalog));
      expect(stats.entries).toBe(expected.length);
      for (const { name, entries } of stats.sources)
        expect(entries).toBe(expected.filter((row) => row.source === name).length);
      for (const { name, entries } of runToEnd(searchNames(catalog, { text: 'x', ...ALL })).hits) {
        expect(entries).toBe(expected.filter((row) => row.metric === name).length);
      }
    });
  });

  it('tells what changed between two snapshots', () => {
    const property = fc.property(rows, rows, (before, after) => {
      const missingFrom = (others, mine) =>
        mine
          .map(String)
          .filter((row) => !others.map(String).includes(row))
          .sort();
      const { added, removed, samples } = runToEnd(diffSnapshots(snapshotOf(before), snapshotOf(after), 100));
      const listed = (entries) => entries.map((entry) => Object.values(entry).join()).sort();
      expect([listed(samples.added), listed(samples.removed)]).toEqual([
        missingFrom(before, after),
        missingFrom(after, before),
      ]);
      expect([added, removed]).toEqual([samples.added.length, samples.removed.length]);
    });
    fc.assert(property, { seed: SEED, numRuns: 200 });
  });
});

describe('searching many names at once', () => {
  // Long runs of plain ASCII names, so that the index has blocks to skip.
  const plain = ['a.b', 'b_c', 'c/1', 'ab-', 'K1', 'cc'].flatMap((stem) =>
    Array.from({ length: 400 }, (_, n) => `${stem}${n.toString(3)}`),
  );
  const names = sorted([
    ...plain,
    ...fc
      .sample(printableName, { seed: SEED, numRuns: 400 })
      .filter(Boolean)
      .map((name) => `é${name}`),
    'a',
    '\u212a1',
  ]);
  const catalog = ofMetrics(names);

  it('finds what RE2 finds name by name', () => {
    const literal = fc.constantFrom('ab', 'a\\.b', '(?i)k1', 'cc1|b_c', '(?:c/)+1', '(ab)?c', '');
    const patterns = fc
      .tuple(literal, anyPattern)
      .map((parts) => parts.join(''))
      .filter((source) => !patternProblem(() => new Pattern(source)));
    const property = fc.property(patterns, (source) => {
      const reference = new Pattern(source, { re2Only: true });
      const { names: found } = runToEnd(
        listNames(catalog, 'metric', { ...ALL, filter: new LinePattern(source) }),
      );
      expect(fromJson(found)).toEqual(names.filter((name) => reference.test(name)));
    });
    fc.assert(property, { seed: SEED, numRuns: 400 });
  });

  it('finds by words what a plain scan finds', () => {
    const property = fc.property(
      printableName.map((text) => text.slice(0, 4).toWellFormed()).filter((text) => text.trim() !== ''),
      (text) => {
        const words = text.toLowerCase().split(/\s+/);
        const { hits } = runToEnd(searchNames(catalog, { text, type: 'metric', ...ALL }));
        expect(sorted([...hits].map((hit) => hit.name))).toEqual(
          names.filter((name) => words.every((word) => name.toLowerCase().includes(word))),
        );
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 150 });
  });
});

describe('searchNames', () => {
  const catalog = ofMetrics([
    'download',
    'cpu.load',
    'load.short',
    'Load',
    'short.load',
    'mem',
    'cpu.shortload',
  ]);
  const search = (text, page = ALL) =>
    [...runToEnd(searchNames(catalog, { text, ...page })).hits].map((hit) => hit.name);

  it('ranks exact names, then prefixes, then word starts, then the rest', () => {
    expect(search('LOAD')).toEqual([
      'Load',
      'load.short',
      'cpu.load',
      'short.load',
      'cpu.shortload',
      'download',
    ]);
  });

  it('takes words in any order', () => {
    expect(search('short load')).toEqual(['load.short', 'short.load', 'cpu.shortload']);
  });

  it('pages across ranks', () => {
    expect([0, 2, 4, 6].flatMap((offset) => search('load', { offset, limit: 2 }))).toEqual(search('load'));
  });
});

describe('computeStats', () => {
  it('adds up a prefix whose names are not next to each other', () => {
    const { prefixes } = runToEnd(computeStats(ofMetrics(['a.x', 'a1.x', 'a12', 'a1_y', 'a_x', 'a~', 'b'])));
    expect(prefixes.map(({ name, entries }) => `${name}=${entries}`)).toEqual([
      'a=3',
      'a1=2',
      'a12=1',
      'b=1',
    ]);
  });

  it('keeps the hundred largest sources', () => {
    const rows = Array.from({ length: 500 }, (_, n) => ['p', `s${n}`, 'x']).concat([['p', 's99', 'y']]);
    const { sources } = runToEnd(computeStats(catalogOf([{ name: 'p', rows }])));
    expect([sources.length, sources[0], sources[1]]).toEqual([
      100,
      { name: 's99', entries: 2 },
      { name: 's0', entries: 1 },
    ]);
  });
});

describe('exportEntries', () => {
  it('gives an entry its shortest route', () => {
    const catalog = catalogOf([
      {
        name: 'far',
        priority: 9,
        route: 'one two',
        rows: [
          ['o', 's', 'x'],
          ['o', 's', 'y'],
        ],
      },
      { name: 'own', rows: [['o', 's', 'x']] },
    ]);
    expect([...exportEntries(catalog)].map(({ metrics, via }) => [fromJson(metrics), via])).toEqual([
      [['x'], []],
      [['y'], ['one', 'two']],
    ]);
  });
});
