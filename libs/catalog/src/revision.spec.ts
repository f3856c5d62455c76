import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { runToEnd } from '@metricat/base';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SEED } from '../../../e2e/support/patterns';
import { snapshotOf } from '../../../e2e/support/snapshots';
import { Catalog, compareNames, diffSnapshots, FIELDS, listSeries } from '.';

const build = (members, earlier = undefined) => runToEnd(Catalog.build(members, earlier));
const memberOf = (name, rows) => ({ name, priority: 0, snapshot: snapshotOf(rows) });
const range = (length) => Array.from({ length }, (_, position) => position);

/** All that queries read, as text. */
function contentOf({ version, members, names, pairs }) {
  const indexes = FIELDS.map((field) => [
    names[field].table.bytes.toString(),
    names[field].table.offsets.join(),
    members.map((_, member) => names[field].allOf(member).join()),
  ]);
  const lists = [pairs.ofOrigin, pairs.ofSource, pairs.members].flatMap(({ starts, values }) => [
    starts,
    values,
  ]);
  const columns = [pairs.origin, pairs.source, pairs.entriesBefore, pairs.copiesBefore, ...lists];
  return JSON.stringify([
    version,
    indexes,
    columns.map(String),
    range(pairs.size).map((pair) => pairs.partMetrics(pair).map(String)),
  ]);
}

const fewRows = fc.uniqueArray(
  fc.tuple(...['o p é', 'a b ab 😀', 'w x x.y y z ～'].map((names) => fc.constantFrom(...names.split(' ')))),
  { selector: String, maxLength: 10 },
);

/** Long runs, which may interleave with those of others or equal them but for a few gaps. */
const manyRows = fc
  .record({
    stem: fc.constantFrom('a', 'm'),
    count: fc.constantFrom(64, 300, 5000),
    step: fc.constantFrom(1, 3),
    gaps: fc.array(fc.nat(300), { maxLength: 3 }),
  })
  .map(({ stem, count, step, gaps }) =>
    range(count)
      .filter((n) => !gaps.includes(n))
      .map((n) => ['o', `s${n % 3}`, `${stem}.${n * step}`]),
  );

describe('a catalog that is built from an earlier one', () => {
  const name = fc.constantFrom('p0', 'p1', 'p2', 'p3', 'p4');
  const changeWith = (rows) =>
    fc.oneof(
      { weight: 4, arbitrary: fc.record({ name, rows }) },
      fc.record({ name, isRemoved: fc.constant(true) }),
      fc.record({ name, priority: fc.nat(2) }),
      fc.record({ name, from: name, isMoved: fc.boolean() }),
    );

  function apply(members, { name, rows, isRemoved, priority, from, isMoved }) {
    const taken = members.get(from ?? name);
    if (rows) members.set(name, memberOf(name, rows));
    else if (isRemoved) members.delete(name);
    else if (taken) {
      if (isMoved) members.delete(from);
      members.set(name, { ...taken, name, priority: priority ?? taken.priority });
    }
  }

  it.each([
    ['a few names', fewRows, 300],
    ['many names', fc.oneof(manyRows, fewRows), 20],
  ])('equals one that is built whole, and leaves the earlier one as it was, with %s', (_, rows, numRuns) => {
    const bursts = fc.array(fc.array(changeWith(rows), { minLength: 1, maxLength: 3 }), {
      minLength: 4,
      maxLength: 10,
    });
    const property = fc.property(bursts, (bursts) => {
      const members = new Map();
      let earlier = build([]);
      let expected = contentOf(earlier);
      for (const burst of bursts) {
        for (const change of burst) apply(members, change);
        const later = build([...members.values()], earlier);
        expect(contentOf(earlier)).toBe(expected);
        expected = contentOf(build([...members.values()]));
        expect(contentOf(later)).toBe(expected);
        earlier = later;
      }
    });
    fc.assert(property, { seed: SEED, numRuns });
  });

  it('keeps a table whose names stay, and one list for providers with the same names', () => {
    const host = (name, source) =>
      memberOf(name, [
        [name, source, 'cpu'],
        [name, source, 'load'],
      ]);
    const [a, b] = [host('a', 'one'), host('b', 'two')];
    const earlier = build([a, b]);
    const { metric } = build([a, host('b', 'three')], earlier).names;
    expect(metric.table).toBe(earlier.names.metric.table);
    expect(metric.allOf(1)).toBe(metric.allOf(0));
  });

  it('keeps neither earlier catalogs nor their snapshots alive', async () => {
    setFlagsFromString('--expose-gc');
    const references = [];
    function latest() {
      const [a, b, c] = ['a', 'b', 'c'].map((name) => memberOf(name, [['o', 's', 'm']]));
      references.push(new WeakRef(a.snapshot.bytes.buffer));
      return [[a], [a, b], [b, c], [b, { ...c, name: 'd' }]].reduce((earlier, members) => {
        runToEnd(listSeries(earlier, { text: 'mm', offset: 0, limit: 1 }));
        references.push(new WeakRef(earlier), new WeakRef(earlier.pairs));
        return build(members, earlier);
      }, build([]));
    }
    const catalog = latest();
    await nextTurn();
    runInNewContext('gc')();
    expect(references.filter((reference) => reference.deref())).toHaveLength(0);
    expect(catalog.pairs.entryCount).toBe(1);
  });
});

describe('the difference between snapshots', () => {
  it('is that between the sets of their entries', () => {
    const rows = fc.oneof(manyRows, fewRows);
    const property = fc.property(
      fc.option(rows, { nil: undefined }),
      rows,
      fc.nat(4),
      (before, after, count) => {
        const [then, now] = [before ?? [], after].map((list) => new Set(list.map((row) => row.join('\n'))));
        const only = (mine, theirs) => [...mine].filter((key) => !theirs.has(key)).sort(compareNames);
        const [added, removed] = [only(now, then), only(then, now)];
        const samplesOf = (keys) =>
          keys
            .slice(0, count)
            .map((key) => Object.fromEntries(key.split('\n').map((name, n) => [FIELDS[n], name])));
        expect(runToEnd(diffSnapshots(before && snapshotOf(before), snapshotOf(after), count))).toEqual({
          added: added.length,
          removed: removed.length,
          samples: { added: samplesOf(added), removed: samplesOf(removed) },
        });
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 100 });
  });
});
