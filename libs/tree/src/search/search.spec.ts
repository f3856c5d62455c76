import { runToEnd } from '@metricat/base';
import {
  Catalog,
  computeStats,
  decodeSnapshot,
  entriesPerName,
  listSeries,
  SnapshotBuilder,
} from '@metricat/catalog';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { entriesByLabel, entriesByName, entriesByValue, parseSearch, partSieves, searchSieves } from '..';
import { onText } from '../../../../e2e/support/snapshots';

const ALL = { offset: 0, limit: Infinity };

function snapshotOf(series, rename = (name) => name) {
  const builder = new SnapshotBuilder({ rename: onText(rename), maxNameLength: 999 });
  for (const { locator, source, metric, origin = 'o' } of series)
    builder.add(locator, { origin, source, metric }, '');
  return runToEnd(decodeSnapshot(builder.finish(0).snapshot.bytes));
}

/** The first provider wins. */
const catalogOf = (snapshots) =>
  runToEnd(Catalog.build(snapshots.map((snapshot, n) => ({ name: `p${n}`, priority: 0, snapshot }))));

const listed = (catalog, filters) =>
  Array.from(runToEnd(listSeries(catalog, { ...ALL, ...filters })).series, (e) => `${e.source} ${e.metric}`);

function found(catalog, typed) {
  const search = parseSearch(typed);
  return listed(catalog, { text: search.words.join(' '), sieves: runToEnd(searchSieves(catalog, search)) });
}

function spell(style, name, labels) {
  const pairs = Object.entries(labels).sort();
  if (style === 'graphite') return [name, ...pairs.map(([key, value]) => `${key}=${value}`)].join(';');
  const parts = pairs.map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  return parts.length > 0 ? `${name}{${parts.join(',')}}` : name;
}

const NAMES = ['net', 'network', 'net_in', 'net.é', 'neté', 'a.net', '_net'];
const KEYS = ['cpu', 'mode', 'name', 'label_name'];
const VALUES = ['1', '10', 'idle', 'a b', 'x"y\\', 'k=v'];
/** Some of these occur in a name or a key too, where the stored name then has its hole. */
const INSTANCES = ['web1:9100', 'web1:9200', 'db', 'net', 'mode', '1', 'q"'];

const withoutPort = (source) => source.replace(/:\d+$/, '');
const rewritten = (text) => text.replace(/^network/, 'nw').replaceAll('idle', 'lazy');

/** Series as their back ends have them, in providers that drop some labels and may rewrite names. */
const providers = fc.array(
  fc.record({
    style: fc.constantFrom('prometheus', 'prometheus', 'graphite'),
    dropped: fc.subarray(['cpu', 'mode']),
    rewrites: fc.boolean(),
    series: fc.array(
      fc.record({
        name: fc.constantFrom(...NAMES),
        instance: fc.constantFrom(...INSTANCES),
        labels: fc.dictionary(fc.constantFrom(...KEYS), fc.constantFrom(...VALUES), { maxKeys: 3 }),
      }),
      { minLength: 1, maxLength: 30, size: 'max' },
    ),
  }),
  { minLength: 1, maxLength: 3 },
);

/** The catalog, and a plain list of its entries, each with the series of the provider that wins it. */
function build(given) {
  const entries = new Map();
  const snapshots = given.map(({ style, dropped, rewrites, series }, n) => {
    const change = rewrites ? rewritten : (text) => text;
    const rows = series.map(({ name, instance, labels }) => {
      const kept = Object.entries(labels).filter(([key]) => !dropped.includes(key));
      const metric = spell(style, name, Object.fromEntries(kept));
      const entry = {
        source: rewrites ? withoutPort(instance) : instance,
        metric: change(metric),
        stem: change(name),
        shown: Object.fromEntries(kept.map(([key, value]) => [key, change(value)])),
        provider: `p${n}`,
        series: [],
      };
      const id = `${entry.source} ${entry.metric}`;
      if (!entries.has(id)) entries.set(id, entry);
      const own = { ...labels, instance, ...(style === 'prometheus' && { __name__: name }) };
      if (entries.get(id).provider === entry.provider) entries.get(id).series.push(own);
      return { locator: spell(style, name, { ...labels, instance }), source: instance, metric };
    });
    return snapshotOf(rows, (name, field) =>
      field === 'source' && rewrites ? withoutPort(name) : change(name),
    );
  });
  return { catalog: catalogOf(snapshots), entries };
}

const term = fc
  .tuple(
    fc.oneof(
      fc.tuple(fc.constantFrom(...KEYS, 'absent'), fc.constantFrom(...VALUES, 'lazy', '')),
      fc.tuple(fc.constantFrom('instance', 'source'), fc.constantFrom(...INSTANCES, 'web1', '')),
      fc.tuple(fc.constantFrom('__name__', 'metric'), fc.constantFrom(...NAMES, 'nw')),
      fc.tuple(fc.constant('provider'), fc.constantFrom('p0', 'p1')),
    ),
    fc.constantFrom('=', '!=', '=~', '!~'),
    fc.constantFrom('.*', '.+', '1.*', 'i.*|db', 'net', '(1|web1.*)?'),
  )
  .map(([[key, value], operator, pattern]) => ({
    key,
    operator,
    value: operator.endsWith('~') ? pattern : value,
  }));

function holds({ key, operator, value }, entry, own) {
  const ofLabel = [{ ...entry.shown, __name__: entry.stem }[key], own[key]].filter(Boolean);
  const ofField = { source: [entry.source], provider: [entry.provider], metric: [entry.metric, entry.stem] }[
    key
  ];
  const values = ofField ?? (ofLabel.length > 0 ? ofLabel : ['']);
  const matches = (text) =>
    operator.endsWith('~') ? new RegExp(`^(?:${value})$`).test(text) : text === value;
  return values.some(matches) !== operator.startsWith('!');
}

describe('against a plain filter', () => {
  it('label terms find the same entries, alone or in a selector', () => {
    const searches = fc.array(fc.tuple(fc.array(term, { minLength: 1, maxLength: 3 }), fc.boolean()), {
      minLength: 8,
    });
    let hits = 0;
    fc.assert(
      fc.property(providers, searches, (given, asked) => {
        const { catalog, entries } = build(given);
        for (const [terms, isSelector] of asked) {
          const parts = terms.map(({ key, operator, value }) => key + operator + JSON.stringify(value));
          const typed = isSelector ? `{ ${parts.join(', ')} }` : parts.join(' ');
          const expected = [...entries].filter(([, entry]) =>
            entry.series.some((own) => terms.every((one) => holds(one, entry, own))),
          );
          expect(found(catalog, typed).sort(), typed).toEqual(expected.map(([id]) => id).sort());
          hits += expected.length;
        }
      }),
      { seed: SEED, numRuns: 50 },
    );
    expect(hits).toBeGreaterThan(1500);
  });

  it('each count of the statistics is right, and is what its filter lists', () => {
    fc.assert(
      fc.property(providers, (given) => {
        const { catalog, entries } = build(given);
        const counts = runToEnd(entriesPerName(catalog, 'metric', {}));
        const stats = runToEnd(computeStats(catalog));
        const byPart = (parts) => ({ sieves: runToEnd(partSieves(catalog, parts)) });
        function check(shares, namesOf, filtersOf) {
          const expected = {};
          for (const [id, entry] of entries)
            for (const name of namesOf(entry)) (expected[name] ??= []).push(id);
          const used = shares.filter((share) => share.entries > 0);
          expect(used.map(({ name }) => name).sort()).toEqual(Object.keys(expected).sort());
          for (const { name, entries: count } of used) {
            expect(count).toBe(expected[name].length);
            expect(listed(catalog, filtersOf(name)).sort()).toEqual(expected[name].sort());
          }
        }
        check(
          stats.winners,
          (entry) => [entry.provider],
          (provider) => ({ provider }),
        );
        check(
          stats.prefixes,
          (entry) => /^_?[a-zé]+/.exec(entry.stem),
          (prefix) => byPart({ prefix }),
        );
        const names = runToEnd(entriesByName(catalog, counts)).largest;
        check(
          names,
          (entry) => [entry.stem],
          (name) => byPart({ name }),
        );
        const labels = runToEnd(entriesByLabel(catalog, counts)).largest;
        check(
          labels,
          (entry) => Object.keys(entry.shown),
          (label) => byPart({ label }),
        );
        for (const { name: key, values } of labels) {
          const { total, largest } = runToEnd(entriesByValue(catalog, counts, key));
          check(
            largest,
            (entry) => [entry.shown[key]].filter(Boolean),
            (value) => byPart({ label: `${key}=${value}` }),
          );
          expect([total, values]).toEqual([largest.length, largest.length]);
        }
      }),
      { seed: SEED, numRuns: 30 },
    );
  });
});

describe('as typed', () => {
  const ENTRIES = {
    a: ['web1', 'cpu{cpu="1",mode="idle"}'],
    b: ['web1', 'cpu{cpu="10",mode="user"}'],
    c: ['web1', 'cpu_max'],
    d: ['db1', 'cpu'],
    e: ['db1', 'disk.used;dc=east;mode=idle'],
    f: ['db2', '{"http.requests","my.label"="a b",source="edge"}'],
  };
  const catalog = catalogOf([
    snapshotOf(
      Object.values(ENTRIES).map(([source, metric]) => ({ locator: `${source}/${metric}`, source, metric })),
    ),
  ]);
  const lettersFor = (typed) => {
    const ids = found(catalog, typed);
    return Object.keys(ENTRIES)
      .filter((letter) => ids.includes(ENTRIES[letter].join(' ')))
      .join('');
  };

  it.each([
    ['  ', 'abcdef'],
    ['WEB1 cpu', 'abc'],
    ['cpu=1', 'a'],
    ['disk.used;dc=east;mode!=user', 'e'],
    ['disk.used;dc=east;mode!=idle', ''],
    ['mode=idle', 'ae'],
    ["web1 mode = 'idle'", 'a'],
    ['cpu="1", mode="idle"', 'a'],
    ['cpu=1,mode=idle', 'a'],
    ['mode!=idle', 'bcdf'],
    ['mode=~i.*', 'ae'],
    ['cpu=~"\\d{2}"', 'b'],
    ['{cpu=~\\d{2}}', 'b'],
    ['mode=""', 'cdf'],
    ['"my.label"="a b"', 'f'],
    ['source=glob:DB*', 'def'],
    ['source=edge', ''],
    ['{source="edge"}', 'f'],
    ['{origin="o"} metric=cpu', 'abd'],
    ['metric=\'cpu{cpu="1",mode="idle"}\'', 'a'],
    ['cpu{}', 'abd'],
    ['{__name__=~"web1.*"}', ''],
    ['cpu{ mode = "idle" , cpu=~`1|2`, }[5m]', 'a'],
    ['{"http.requests", "my.label"!=""}', 'f'],
    ['disk.used;mode=idle', 'e'],
    ['cpu{mode}', 'ab'],
    ['mode=', 'abe'],
    ['mode= db1', 'e'],
    ['mode!', 'abe'],
    ['mode="id', 'ae'],
    ['source=', 'abcdef'],
    ['cpu{mo', 'abd'],
    ['cpu{mode=~"u', 'b'],
    ['glob:', 'abcdef'],
    ['glob:CPU_*', 'c'],
    ['glob:db? cpu', 'd'],
    ['regexp:"a b"', 'f'],
    ['simple:!*idle* *', 'bcdf'],
    ['cpu simple:!web1 cpu*', 'd'],
    ['simple:*max !web* *', 'cdef'],
  ])('%s', (typed, letters) => expect(lettersFor(typed)).toBe(letters));

  it.each([
    ['cpu Mode=~"(?P<Name>i" x', 'Mode=~"(?P<Name>i"', 'whose pattern is not valid'],
    ['mode=~"a)|(b"', 'mode=~"a)|(b"', 'whose pattern is not valid'],
    ['glob:[a', 'glob:[a', 'whose pattern is not valid: missing closing ]'],
    ['=idle', '=idle', "which lacks a label's name"],
    ['cpu{mode idle}', 'cpu{mode idle}', 'which needs =, !=, =~ or !~ after mode'],
    ['cpu{}x', 'cpu{}x', 'which goes on after its closing }'],
    ['mode="a"b', 'mode="a"b', 'which goes on after its closing quote'],
    ['rate(cpu{mode="idle"}[5m])', 'rate(cpu{mode="idle"}[5m])', 'which is an expression'],
    [`${'a=1 '.repeat(30)}b=2`, 'b=2', 'which is past the limit of 30'],
  ])('%s is refused', (typed, quoted, problem) =>
    expect(() => found(catalog, typed)).toThrow(`has the term ${quoted}, ${problem}`),
  );

  it('no start of a selector is refused', () => {
    const typed = 'web1 cpu{cpu="1", mode!~"u.*", "my.label" != "a\\"b"} source!=db1';
    for (let end = 0; end <= typed.length; end++)
      expect(() => found(catalog, typed.slice(0, end))).not.toThrow();
  });

  it('any text is either read or refused by name', () => {
    const pieces = fc.constantFrom(
      ...'a = ! ~ " \' ` { } , ; \\ ( [ glob: simple: regexp: \ud800 \n'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 12 }), (text) => {
        try {
          found(catalog, text.join(''));
        } catch (error) {
          expect(error.name).toBe('SearchError');
        }
      }),
      { seed: SEED, numRuns: 2000 },
    );
  });
});
