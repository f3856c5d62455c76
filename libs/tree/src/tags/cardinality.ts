import { inSlices, type Task } from '@metricat/base';
import { type Catalog, type Ids, IdSet, Largest, type NameCounts, type Share } from '@metricat/catalog';
import { LabelIndex } from './label-index';
import { tagOfLabel } from './label-terms';

/** The largest shares, and how many there are in all. */
export interface Cardinality<T = Share> {
  total: number;
  largest: T[];
}

function* sumOf(metrics: Ids, entries: NameCounts): Task<number> {
  let sum = 0;
  yield* inSlices(metrics.length, (from, to) => {
    for (let i = from; i < to; i++) sum += entries.of(metrics[i]!);
  });
  yield;
  return sum;
}

const resultOf = (shares: Largest): Cardinality => ({ total: shares.count, largest: shares.list() });

/** By the metric without its labels. Here and below, `entries` has a count for each metric. */
export function* entriesByName(catalog: Catalog, entries: NameCounts): Task<Cardinality> {
  const { table, size } = catalog.names.metric;
  const labels = yield* LabelIndex.of(catalog);
  const counted = new IdSet(size);
  yield* counted.setAll(labels.labelled, true);
  const shares = new Largest();
  for (const { value, ids } of labels.terms('metric', '')) {
    const bare = table.find(value);
    const ofBare = bare < 0 || counted.has(bare) ? 0 : entries.of(bare);
    if (bare >= 0) counted.add(bare);
    shares.offer(ofBare + (yield* sumOf(ids, entries)), () => value);
  }
  yield* inSlices(size, (from, to) => {
    for (let id = from; id < to; id++)
      if (!counted.has(id)) shares.offer(entries.of(id), () => table.name(id));
  });
  return resultOf(shares);
}

export function* entriesByValue(catalog: Catalog, entries: NameCounts, key: string): Task<Cardinality> {
  const shares = new Largest();
  for (const { value, ids } of (yield* LabelIndex.of(catalog)).terms(tagOfLabel(key), ''))
    shares.offer(yield* sumOf(ids, entries), () => value);
  return resultOf(shares);
}

export function* entriesByLabel(
  catalog: Catalog,
  entries: NameCounts,
): Task<Cardinality<Share & { values: number }>> {
  const labels = yield* LabelIndex.of(catalog);
  const shares = new Largest();
  const valuesOfKey = new Map<string, number>();
  for (const key of labels.labelKeys) {
    let [sum, values] = [0, 0];
    for (const ids of labels.metricLists(tagOfLabel(key))) {
      const ofValue = yield* sumOf(ids, entries);
      sum += ofValue;
      if (ofValue > 0) values++;
    }
    shares.offer(sum, () => key);
    valuesOfKey.set(key, values);
  }
  const largest = shares.list().map((share) => ({ ...share, values: valuesOfKey.get(share.name) ?? 0 }));
  return { total: shares.count, largest };
}
