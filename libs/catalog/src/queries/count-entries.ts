import { inSlices, type Task } from '@metricat/base';
import type { Catalog, Page } from '../catalog';
import type { Field } from '../entry';
import { IntList } from '../ids';
import { censusOf } from './entry-census';
import type { EntryFilters } from './entry-selection';
import type { NameCounts } from './name-counts';

/** For each name of one field, how many of its entries pass the filters. */
export function* entriesPerName(catalog: Catalog, field: Field, filters: EntryFilters): Task<NameCounts> {
  return yield* (yield* censusOf(catalog, filters)).perName(field);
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
  const end = Math.min(query.offset + query.limit, counts.used);
  let seen = 0;
  yield* inSlices(size, (from, to) => {
    for (let id = from; seen < end && (id = counts.nextUsed(id, to)) < to; id++)
      if (seen++ >= query.offset) page.push(id);
  });
  function* rows() {
    for (const id of page.view()) yield { name: table.name(id), entries: counts.of(id) };
  }
  return { total: counts.used, counts: rows() };
}
