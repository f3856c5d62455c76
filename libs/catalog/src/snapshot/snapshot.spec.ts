import { runToEnd } from '@metricat/base';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { printableName, SEED } from '../../../../e2e/support/patterns';
import { snapshotOf } from '../../../../e2e/support/snapshots';
import { Catalog, decodeSnapshot, entryCount, SnapshotBuilder, SnapshotFormatError } from '..';

const catalogOf = (snapshot) => runToEnd(Catalog.build([{ name: 'p', priority: 0, snapshot }]));
const decode = (bytes) => runToEnd(decodeSnapshot(bytes));
const entry = (source, metric) => ({ origin: 'p', source, metric });

describe('SnapshotBuilder', () => {
  it('renames each distinct name once', () => {
    const renamed = [];
    const builder = new SnapshotBuilder({
      rename: (_, name) => (renamed.push(name), name),
      maxNameLength: 9,
    });
    for (const source of ['a', 'b', 'a'])
      for (const metric of ['x', 'y']) builder.add('', entry(source, metric));
    expect(renamed).toEqual(['p', 'a', 'x', 'y', 'b']);
  });

  it('tells what became of each series, and keeps no name that has no entry', () => {
    const builder = new SnapshotBuilder({
      rename: (_, name) => (name === 'drop' ? undefined : name.replace('_', '')),
      maxNameLength: 5,
    });
    const outcomes = [
      ['a', 'x_'],
      ['a', 'x'],
      ['b', 'drop'],
      ['', 'drop'],
      ['c', '_'],
      ['d', 'x\ty'],
      ['e', 'longer'],
    ].map(([source, metric]) => builder.add(`${source}.${metric}`, entry(source, metric)));
    expect(outcomes).toEqual(['kept', 'kept', 'discarded', 'discarded', 'invalid', 'invalid', 'invalid']);

    const { snapshot, duplicates } = builder.finish(5);
    expect(duplicates).toEqual({ count: 1, samples: ['a.x'] });
    expect([entryCount(snapshot), snapshot.names.source.size]).toEqual([1, 1]);
    expect(catalogOf(snapshot).locate(entry('a', 'x'))).toEqual([{ provider: 'p', locator: 'a.x_' }]);
  });

  it('gives back the name under which each entry was listed, whatever the rules did', () => {
    const name = printableName.filter(Boolean);
    const series = fc.tuple(
      name,
      name,
      fc.array(fc.oneof(printableName, fc.constantFrom(0, 1)), { maxLength: 5 }),
    );
    const rename = (_, text) => text.replaceAll('_', '😁').replaceAll('😀', '.');
    const roundTrip = fc.property(fc.array(series, { maxLength: 20 }), (listing) => {
      const builder = new SnapshotBuilder({ rename, maxNameLength: 100 });
      const expected = new Map();
      for (const [source, metric, parts] of listing) {
        const locator = parts
          .map((part) => (typeof part === 'number' ? [source, metric][part] : part))
          .join('');
        builder.add(locator, entry(source, metric));
        const key = JSON.stringify(entry(rename('', source), rename('', metric)));
        if (!expected.has(key)) expected.set(key, locator);
      }
      const catalog = catalogOf(builder.finish(0).snapshot);
      for (const [key, locator] of expected)
        expect(catalog.locate(JSON.parse(key))).toEqual([{ provider: 'p', locator }]);
    });
    fc.assert(roundTrip, { seed: SEED, numRuns: 300 });
  });

  it('sorts many names by code point', () => {
    const names = [
      ...new Set(fc.sample(printableName, { seed: SEED, numRuns: 20_000 }).filter(Boolean).concat('～')),
    ];
    const table = snapshotOf(names.map((name) => ['p', 's', name])).names.metric;
    const expected = names
      .map((name) => Buffer.from(name))
      .sort(Buffer.compare)
      .map(String);
    expect(expected.map((_, id) => table.name(id))).toEqual(expected);
  });

  it('merges many names that the rules make equal', () => {
    const builder = new SnapshotBuilder({ rename: (_, name) => name.replace(/_.*/, ''), maxNameLength: 99 });
    // From one to fifty names for each result, on either side of the size at which the sort changes method.
    for (let n = 1; n <= 50; n++)
      for (let copy = 0; copy < n; copy++) builder.add('', entry('s', `${n}_${copy}`));
    const { snapshot, duplicates } = builder.finish(0);
    expect([snapshot.names.metric.size, entryCount(snapshot), duplicates.count]).toEqual([50, 50, 1225]);
  });

  it('gives the same bytes for the same series in any order', () => {
    const rows = [
      ['p', 'b', 'y'],
      ['p', 'a', 'x'],
      ['q', 'a', 'y'],
    ];
    expect(snapshotOf(rows.toReversed()).checksum).toBe(snapshotOf(rows).checksum);
    expect(snapshotOf(rows.slice(1)).checksum).not.toBe(snapshotOf(rows).checksum);
  });
});

describe('the stored form', () => {
  const { bytes, checksum } = snapshotOf([
    ['p', 'a', 'x'],
    ['p', 'b', 'é'],
  ]);

  it('loads as it was saved, even when empty', () => {
    expect(decode(bytes.slice())).toMatchObject({ checksum });
    expect(entryCount(decode(snapshotOf([]).bytes.slice()))).toBe(0);
  });

  it('is refused with any byte changed, and at any shorter length', () => {
    for (let position = 0; position < bytes.length; position++) {
      expect(() => decode(bytes.with(position, bytes[position] ^ 0x10))).toThrow(SnapshotFormatError);
      expect(() => decode(bytes.slice(0, position))).toThrow(SnapshotFormatError);
    }
  });

  it('names a version that it does not know', () => {
    expect(() => decode(bytes.with(4, 9))).toThrow('version 9');
  });
});
