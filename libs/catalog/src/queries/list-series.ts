import { type NameFilter, passesFilter } from '@metricat/patterns';
import type { Catalog, Page } from '../catalog';
import type { Entry, Field } from '../entry';
import { type Ids, IntList, lastAtMost, mark, NO_IDS } from '../ids';
import type { Task } from '../task';

export type SeriesQuery = Page & Partial<Record<Field | 'provider', NameFilter>>;

export interface Series extends Entry {
  provider: string;
  shadowed: string[];
}

/** The metrics of one pair that belong on the page. */
interface Run {
  pair: number;
  metrics: Ids;
}

interface Selection {
  total: number;
  runs: Run[];
}

function* selectAll({ pairs }: Catalog, { offset, limit }: Page): Task<Selection> {
  const runs: Run[] = [];
  const end = offset + limit;
  for (let pair = lastAtMost(pairs.entriesBefore, offset); pair < pairs.size; pair++) {
    const before = pairs.entriesBefore[pair]!;
    if (before >= end) break;
    runs.push({
      pair,
      metrics: (yield* pairs.metricsOf(pair)).subarray(Math.max(offset - before, 0), end - before),
    });
    yield;
  }
  return { total: pairs.entryCount, runs };
}

function keepMarked(ids: Ids, marks: Uint8Array): Ids {
  const kept = new IntList();
  for (let i = 0; i < ids.length; i++) if (marks[ids[i]!]) kept.push(ids[i]!);
  return kept.view();
}

function* selectFiltered(catalog: Catalog, query: SeriesQuery): Task<Selection> {
  const { pairs, names } = catalog;
  function* marksOf(field: Field): Task<Uint8Array | undefined> {
    const filter = query[field];
    return filter === undefined
      ? undefined
      : yield* mark([yield* names[field].filter(filter)], names[field].size);
  }
  const [origins, sources, metrics] = [
    yield* marksOf('origin'),
    yield* marksOf('source'),
    yield* marksOf('metric'),
  ];
  const wanted = catalog.members.map(({ name }) => passesFilter(query.provider, name));
  const isWanted = (member: number) => wanted[member] === true;

  function* matchingMetrics(pair: number): Task<Ids> {
    const members = pairs.members.of(pair);
    if (!members.some(isWanted)) return NO_IDS;
    const all = yield* pairs.metricsOf(pair);
    const named = metrics ? keepMarked(all, metrics) : all;
    if (members.every(isWanted)) return named;
    return named.filter((metric) => isWanted(pairs.holders(pair, metric)[0]!.member));
  }

  const runs: Run[] = [];
  const end = query.offset + query.limit;
  let total = 0;
  for (let pair = 0; pair < pairs.size; pair++) {
    if (pair % 1024 === 0) yield;
    if (origins?.[pairs.origin[pair]!] === 0 || sources?.[pairs.source[pair]!] === 0) continue;
    const isOffPage = total >= end || total + pairs.entriesIn(pair) <= query.offset;
    if (isOffPage && !metrics && pairs.members.of(pair).every(isWanted)) {
      total += pairs.entriesIn(pair);
      continue;
    }
    const matching = yield* matchingMetrics(pair);
    const onPage = total < end ? matching.subarray(Math.max(query.offset - total, 0), end - total) : NO_IDS;
    if (onPage.length > 0) runs.push({ pair, metrics: onPage });
    total += matching.length;
    yield;
  }
  return { total, runs };
}

function* rowsOf(catalog: Catalog, runs: Run[]): Generator<Series> {
  for (const { pair, metrics } of runs) {
    for (const metric of metrics) {
      const [provider = '', ...shadowed] = catalog.pairs
        .holders(pair, metric)
        .map(({ member }) => catalog.members[member]!.name);
      yield { ...catalog.entryAt(pair, metric), provider, shadowed };
    }
  }
}

/** Distinct entries by origin, source and metric. The `provider` filter applies to the one that wins. */
export function* listSeries(
  catalog: Catalog,
  query: SeriesQuery,
): Task<{ total: number; series: Iterable<Series> }> {
  const isFiltered = (query.origin ?? query.source ?? query.metric ?? query.provider) !== undefined;
  const { total, runs } = yield* isFiltered ? selectFiltered(catalog, query) : selectAll(catalog, query);
  return { total, series: rowsOf(catalog, runs) };
}
