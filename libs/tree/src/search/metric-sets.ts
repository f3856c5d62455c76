import type { Task } from '@metricat/base';
import { type Catalog, IdSet, prefixOf } from '@metricat/catalog';
import type { NameFilter } from '@metricat/patterns';
import { Lines, PAST_ALL } from '../lines';
import { LabelIndex } from '../tags/label-index';
import { tagOfLabel } from '../tags/label-terms';
import { passingMetrics } from '../tags/names-meeting';

const withTag = (catalog: Catalog, tag: string, filter: NameFilter): Task<IdSet> =>
  passingMetrics(catalog, {
    tag,
    filter,
    prefix: typeof filter === 'string' ? filter : '',
    isPrefixEnough: false,
    isNegated: false,
  });

/** By the metric without its labels. */
export const metricsNamed = (catalog: Catalog, filter: NameFilter): Task<IdSet> =>
  withTag(catalog, 'metric', filter);

/** A metric that lacks the label has the empty value. */
export const metricsWithValue = (catalog: Catalog, key: string, filter: NameFilter): Task<IdSet> =>
  withTag(catalog, tagOfLabel(key), filter);

export function* metricsWithKey(catalog: Catalog, key: string): Task<IdSet> {
  const metrics = new IdSet(catalog.names.metric.size);
  for (const ids of (yield* LabelIndex.of(catalog)).metricLists(tagOfLabel(key)))
    yield* metrics.setAll(ids, true);
  return metrics;
}

/** `key` or `key=value`. Either may hold a `=`, so the key is the shortest that some metric has. */
export function* metricsWithLabel(catalog: Catalog, label: string): Task<IdSet> {
  const { labelKeys } = yield* LabelIndex.of(catalog);
  for (
    let sign = label.indexOf('=');
    sign >= 0 && !labelKeys.has(label);
    sign = label.indexOf('=', sign + 1)
  ) {
    const key = label.slice(0, sign);
    if (labelKeys.has(key)) return yield* metricsWithValue(catalog, key, label.slice(sign + 1));
  }
  return yield* metricsWithKey(catalog, label);
}

/** By the metric's first word. */
export function* metricsWithPrefix({ names }: Catalog, prefix: string): Task<IdSet> {
  const { table, size } = names.metric;
  const [lines, metrics, length] = [new Lines(table), new IdSet(size), Buffer.byteLength(prefix)];
  const [from, to] = lines.startingWith(prefix);
  for (let id = from; id < to;) {
    // The next character decides, so all names that share an ASCII one go together.
    const isAscii = table.bytes[lines.startAt(id) + length]! < 0x80;
    const end = isAscii ? lines.skip(id, length + 1, PAST_ALL) : id + 1;
    if (prefixOf(table.name(id)) === prefix) metrics.addRange(id, end);
    id = end;
    yield;
  }
  return metrics;
}
