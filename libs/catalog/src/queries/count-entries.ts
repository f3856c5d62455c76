import { inSlices, type Task } from '@metricat/base';
import type { Catalog, Page } from '../catalog';
import type { Field } from '../entry';
import { type Ids, IntList } from '../ids';
import { type EntryFilters, selectEntries } from './entry-selection';

function countEach(ids: Ids, counts: Uint32Array): void {
  for (let i = 0; i < ids.length; i++) counts[ids[i]!]!++;
}

/** For each name of one field, how many of its entries pass the filters. */
export function* entriesPerName(catalog: Catalog, field: Field, filters: EntryFilters): Task<Uint32Array> {
  const { pairs } = catalog;
  const selection = yield* selectEntries(catalog, filters);
  const counts = new Uint32Array(catalog.names[field].size);
  for (let pair = 0; pair < pairs.size; pair++) {
    if (pair % 1024 === 0) yield;
    const share = selection.shareOf(pair);
    if (share === 'none') continue;
    if (share === 'all' && field !== 'metric') {
      counts[pairs[field][pair]!]! += pairs.entriesIn(pair);
      continue;
    }
    const metrics = yield* selection.metricsOf(pair);
    if (field === 'metric') countEach(metrics, counts);
    else counts[pairs[field][pair]!]! += metrics.length;
    yield;
  }
  return counts;
}

/** The names of one field, in order, that have entries which pass the filters, with the number of those. */
export function* countEntries(
  catalog: Catalog,
  field: Field,
  query: EntryFilters & Page,
): Task<{ total: number; counts: Iterable<{ name: string; entries: number }> }> {
  const { table, size } = catalog.names[field];
  const counts = yield* entriesPerName(catalog, field, query);
  const page = new IntList();
  let total = 0;
  yield* inSlices(size, (from, to) => {
    for (let id = from; id < to; id++)
      if (counts[id]! > 0 && total++ >= query.offset && page.length < query.limit) page.push(id);
  });
  function* rows() {
    for (const id of page.view()) yield { name: table.name(id), entries: counts[id]! };
  }
  return { total, counts: rows() };
}
