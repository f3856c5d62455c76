import { Shared, type Task } from '@metricat/base';
import * as lib from '@metricat/catalog';
import { entriesByLabel, entriesByName, entriesByValue, withPaths } from '@metricat/tree';
import { invalid } from '@metricat/validation';
import { NotFoundException } from '@nestjs/common';
import { jsonArray } from '../http/json-reply';
import { nameFilterOf, pageOf } from '../http/query.dto';
import type {
  CardinalityDto,
  CountEntriesDto,
  ListNamesDto,
  ListSeriesDto,
  ScopeDto,
  SearchDto,
} from './catalog.dto';
import { filtersOf } from './entry-filters';

export const DEFAULT_LIMIT = 100;

export interface Answer {
  content: Iterable<string>;
  total?: number;
  type?: string;
}

/** Turns a catalog into the body of a reply. */
export type Question = (catalog: lib.Catalog) => Answer | Task<Answer>;

export const summary =
  (scope: ScopeDto): Question =>
  (catalog) => ({ content: [JSON.stringify(lib.summarize(catalog, scope))] });

export function names(field: lib.Field, query: ListNamesDto): Question {
  const filter = nameFilterOf('filter', query.filter);
  return function* (catalog) {
    const { total, names } = yield* lib.listNames(catalog, field, {
      origin: query.origin,
      source: query.source,
      filter,
      ...pageOf(query),
    });
    return { total, content: names.json() };
  };
}

function* descriptionJson(
  field: lib.Field,
  name: string,
  { origins, sources, providers }: lib.NameDescription,
): Generator<string> {
  yield `{"name":${JSON.stringify(name)}`;
  if (field !== 'origin') {
    yield ',"origins":';
    yield* origins.json();
  }
  if (field === 'metric') {
    yield ',"sources":';
    yield* sources.json();
  }
  yield `,"providers":${JSON.stringify(providers)}}`;
}

/** Describes the first of `spellings` that exists. */
export const description = (field: lib.Field, spellings: string[], scope: ScopeDto): Question =>
  function* (catalog) {
    for (const name of spellings) {
      const found = yield* lib.describeName(catalog, field, name, scope);
      if (found) return { content: descriptionJson(field, name, found) };
    }
    throw new NotFoundException(`the catalog has no such ${field}`);
  };

export const counts = (query: CountEntriesDto): Question =>
  function* (catalog) {
    const { total, counts } = yield* lib.countEntries(catalog, query.by, {
      ...(yield* filtersOf(catalog, query)),
      ...pageOf(query, DEFAULT_LIMIT),
    });
    return { total, content: jsonArray(counts) };
  };

export function cardinality(query: CardinalityDto): Question {
  const { by, key } = query;
  if (by === 'value' && key === undefined) throw invalid('key', 'is required with by=value');
  if (by !== 'value' && key !== undefined) throw invalid('key', 'goes only with by=value');
  return function* (catalog) {
    const entries = yield* lib.entriesPerName(catalog, 'metric', yield* filtersOf(catalog, query));
    const count = { name: entriesByName, label: entriesByLabel, value: entriesByValue }[by];
    const { total, largest } = yield* count(catalog, entries, key ?? '');
    return { total, content: jsonArray(largest) };
  };
}

export const series = (query: ListSeriesDto): Question =>
  function* (catalog) {
    const filters = yield* filtersOf(catalog, query);
    const page = yield* lib.listSeries(catalog, { ...filters, ...pageOf(query, DEFAULT_LIMIT) });
    const rowAt = query.details ? lib.detailedSeriesAt : lib.seriesAt;
    return { total: page.total, content: jsonArray(yield* withPaths(catalog, page, rowAt)) };
  };

export const search = (query: SearchDto): Question =>
  function* (catalog) {
    const { total, hits } = yield* lib.searchNames(catalog, {
      text: query.q,
      type: query.type,
      ...pageOf(query, DEFAULT_LIMIT),
    });
    return { total, content: jsonArray(hits) };
  };

const statsByCatalog = new WeakMap<lib.Catalog, Shared<lib.Stats>>();

export const stats: Question = function* (catalog) {
  const shared = statsByCatalog.get(catalog) ?? new Shared(lib.computeStats(catalog));
  statsByCatalog.set(catalog, shared);
  return { content: [JSON.stringify(yield* shared.get())] };
};
