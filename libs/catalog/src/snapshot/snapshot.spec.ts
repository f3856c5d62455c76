import { createHash } from 'node:crypto';
import { runToEnd } from '@metricat/base';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { printableName, SEED } from '../../../../e2e/support/patterns';
import { onText, snapshotOf } from '../../../../e2e/support/snapshots';
import {
  Catalog,
  decodeSnapshot,
  entryCount,
  MAX_SERIES_PER_ENTRY,
  NewerSnapshotError,
  SnapshotBuilder,
  SnapshotFormatError,
} from '..';
import { sectionArrays, writeArrays } from './stored-arrays';

const catalogOf = (snapshot) => runToEnd(Catalog.build([{ name: 'p', priority: 0, snapshot }]));
const decode = (bytes) => runToEnd(decodeSnapshot(bytes));
const entry = (source, metric) => ({ origin: 'p', source, metric });

/** Of names such as `source.metric`, whose digits the rules remove. */
function buildWithoutDigits(names) {
  const builder = new SnapshotBuilder({
    rename: onText((name) => name.replace(/\d/g, '')),
    maxNameLength: 99,
  });
  for (const name of names) builder.add(name, entry(...name.split('.')));
  return builder.finish(5);
}

describe('SnapshotBuilder', () => {
  it('renames each distinct name once', () => {
    const renamed = [];
    const builder = new SnapshotBuilder({
      rename: (_, name) => (renamed.push(name.toString()), name),
      maxNameLength: 9,
    });
    for (const source of ['a', 'b', 'a'])
      for (const metric of ['x', 'y']) builder.add('', entry(source, metric));
    expect(renamed).toEqual(['p', 'a', 'x', 'y', 'b']);
  });

  it('tells what became of each series, and keeps no name that has no entry', () => {
    const builder = new SnapshotBuilder({
      rename: onText((name) => (name === 'drop' ? undefined : name.replace('_', ''))),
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
    expect(catalogOf(snapshot).locate(entry('a', 'x'))).toEqual([
      { provider: 'p', locators: ['a.x_', 'a.x'], omitted: 0 },
    ]);
  });

  it('gives back the names under which each entry was listed, whatever the rules did', () => {
    const name = fc.oneof(printableName.filter(Boolean), fc.constantFrom('a_', 'a😁'));
    const series = fc.tuple(
      name,
      name,
      fc.array(fc.oneof(printableName, fc.constantFrom(0, 1)), { maxLength: 5 }),
    );
    const rename = (text) => text.replaceAll('_', '😁').replaceAll('😀', '.');
    const roundTrip = fc.property(fc.array(series, { maxLength: 20 }), (listing) => {
      const builder = new SnapshotBuilder({ rename: onText(rename), maxNameLength: 100 });
      const expected = new Map();
      const listed = new Set();
      for (const [source, metric, parts] of listing) {
        const locator = parts
          .map((part) => (typeof part === 'number' ? [source, metric][part] : part))
          .join('');
        // A connector never maps one name in two ways.
        if (listed.has(locator)) continue;
        listed.add(locator);
        builder.add(locator, entry(source, metric));
        const key = JSON.stringify(entry(rename(source), rename(metric)));
        expected.set(key, [...(expected.get(key) ?? []), locator]);
      }
      const catalog = catalogOf(builder.finish(0).snapshot);
      for (const [key, locators] of expected)
        expect(catalog.locate(JSON.parse(key))).toEqual([{ provider: 'p', locators, omitted: 0 }]);
    });
    fc.assert(roundTrip, { seed: SEED, numRuns: 300 });
  });

  it('keeps the first distinct names of each entry, and counts the rest', () => {
    const name = fc
      .tuple(fc.constantFrom('a', 'b'), fc.nat(9), fc.constantFrom('x', 'x', 'x', 'y'), fc.nat(11))
      .map(([source, m, metric, n]) => `${source}${m}.${metric}${n}`);
    const matchesModel = fc.property(fc.array(name, { maxLength: 500, size: 'max' }), (names) => {
      const { snapshot, duplicates, omitted } = buildWithoutDigits(names);
      const catalog = catalogOf(decode(snapshot.bytes.slice()));
      const model = new Map();
      for (const one of new Set(names)) {
        const key = one.replace(/\d/g, '');
        model.set(key, [...(model.get(key) ?? []), one]);
      }
      const rests = [...model.keys()].sort().map((key) => {
        const rest = model.get(key).splice(MAX_SERIES_PER_ENTRY);
        expect(catalog.locate(entry(...key.split('.')))).toEqual([
          { provider: 'p', locators: model.get(key), omitted: rest.length },
        ]);
        return rest;
      });
      expect(duplicates.count).toBe(names.length - model.size);
      expect(omitted).toEqual({
        count: rests.flat().length,
        samples: rests.flatMap((rest) => rest.slice(0, 1)),
      });
    });
    fc.assert(matchesModel, { seed: SEED, numRuns: 100 });
  });

  it.each([
    [64, 0],
    [65, 1],
  ])('of %i series that are each listed twice, omits %i', (length, omitted) => {
    const names = Array.from({ length }, (_, n) => `a.x${n}`);
    const { snapshot } = buildWithoutDigits([...names, ...names]);
    expect(catalogOf(snapshot).locate(entry('a', 'x'))).toEqual([
      { provider: 'p', locators: names.slice(0, 64), omitted },
    ]);
  });

  it('stores nothing for a name that is listed again', () => {
    expect(buildWithoutDigits(['a.x', 'a.y', 'a.x']).snapshot.checksum).toBe(
      buildWithoutDigits(['a.x', 'a.y']).snapshot.checksum,
    );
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
    const builder = new SnapshotBuilder({
      rename: onText((name) => name.replace(/_.*/, '')),
      maxNameLength: 99,
    });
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
  const { bytes, checksum } = buildWithoutDigits(['a.x', 'b.é', 'b2.é']).snapshot;
  const [VERSION_AT, CHECKSUM_AT, BODY_AT] = [4, 8, 40];

  it('loads as it was saved, even when empty', () => {
    expect(decode(bytes.slice())).toMatchObject({ checksum });
    expect(entryCount(decode(snapshotOf([]).bytes.slice()))).toBe(0);
  });

  it('is refused with any byte changed, and at any shorter length', () => {
    for (let position = 0; position < bytes.length; position++) {
      const isVersion = position >= VERSION_AT && position < CHECKSUM_AT;
      expect(() => decode(bytes.with(position, bytes[position] ^ 0x10))).toThrow(
        isVersion ? NewerSnapshotError : SnapshotFormatError,
      );
      expect(() => decode(bytes.slice(0, position))).toThrow(SnapshotFormatError);
    }
  });

  it('tells a newer format from damage', () => {
    const newer = bytes.with(VERSION_AT, 9);
    expect(() => decode(newer)).toThrow(new NewerSnapshotError('format 9'));
    expect(() => decode(newer.slice(0, -4))).toThrow(SnapshotFormatError);
    expect(() => decode(bytes.with(VERSION_AT, 0))).toThrow(SnapshotFormatError);
  });

  it('passes over sections that it does not know', () => {
    const sectionsAt = buildWithoutDigits(['a.x', 'b.é']).snapshot.bytes.length;
    const unknown = (name) => writeArrays(sectionArrays(name, [Uint8Array.of(1), Float64Array.of(2, 3)]), 0);
    const extended = new Uint8Array(
      Buffer.concat([
        bytes.subarray(0, sectionsAt),
        unknown('one'),
        bytes.subarray(sectionsAt),
        unknown('other'),
      ]),
    );
    extended.set(createHash('sha256').update(extended.subarray(BODY_AT)).digest(), CHECKSUM_AT);
    expect(catalogOf(decode(extended)).locate(entry('b', 'é'))[0].locators).toEqual(['b.é', 'b2.é']);
  });
});
