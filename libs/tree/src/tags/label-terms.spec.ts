import { parseMetric, runToEnd } from '@metricat/base';
import { Catalog } from '@metricat/catalog';
import { tagsOfParts } from '@metricat/graphite';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { snapshotOf } from '../../../../e2e/support/snapshots';
import { LabelIndex } from './label-index';

const key = fc.constantFrom('a', 'b', 'job_2', 'name', 'metric', 'label_a');
const value = fc.constantFrom('1', 'é', 'x,b=y', '{}', 'a;b=c', '\\"', '\\n');
const wellFormed = fc
  .tuple(fc.constantFrom('up', 'é"', 'a;b=c', 'a}'), fc.array(fc.tuple(key, value), { maxLength: 3 }))
  .map(([stem, labels]) => `${stem}{${labels.map(([key, value]) => `${key}="${value}"`).join()}}`);
const damaged = fc
  .tuple(wellFormed, fc.nat(24), fc.nat(2), fc.constantFrom('', ...'{},="\\é'))
  .map(([name, at, cut, sign]) => name.slice(0, at) + sign + name.slice(at + cut));

it('files each metric under the tags that the parser finds in it', () => {
  const property = fc.property(fc.array(fc.oneof(wellFormed, damaged), { minLength: 10 }), (names) => {
    const snapshot = snapshotOf(names.map((name) => ['o', 's', name]));
    const catalog = runToEnd(Catalog.build([{ name: 'p', priority: 0, snapshot }]));
    const index = runToEnd(LabelIndex.of(catalog));
    const { table } = catalog.names.metric;
    const filed = ['metric', ...index.keys].flatMap((key) =>
      [...index.terms(key, '')].flatMap(({ value, ids }) =>
        [...ids].map((id) => [table.name(id), key, value]),
      ),
    );
    const labelled = [...new Set(names)].filter((name) => parseMetric(name).stem !== name);
    const expected = labelled.flatMap((name) =>
      [...tagsOfParts(parseMetric(name))].map((tag) => [name, ...tag]),
    );
    expect(filed.sort()).toEqual(expected.sort());
    expect(index.labelKeys).toEqual(
      new Set(labelled.flatMap((name) => parseMetric(name).labels.map(([key]) => key))),
    );
    expect(index.labelled).toHaveLength(labelled.length);
  });
  fc.assert(property, { seed: SEED, numRuns: 300 });
});
