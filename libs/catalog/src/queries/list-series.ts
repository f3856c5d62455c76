import type { Task } from '@metricat/base';
import type { Catalog, Page } from '../catalog';
import { withNulls } from '../details';
import type { Entry } from '../entry';
import { type Ids, lastAtMost } from '../ids';
import { detailsOf, seriesOf } from '../snapshot/snapshot';
import { censusOf } from './entry-census';
import type { EntryFilters } from './entry-selection';

export type SeriesQuery = Page & EntryFilters;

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

export interface SeriesPage extends Selection {
  /** One for each metric of each run. */
  series: Iterable<Series>;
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

function* selectFiltered(catalog: Catalog, query: SeriesQuery): Task<Selection> {
  const { selection, inPair } = yield* censusOf(catalog, query);
  const metricsOf = selection.reader();
  const runs: Run[] = [];
  const end = query.offset + query.limit;
  let total = 0;
  for (let pair = 0; pair < inPair.length; pair++) {
    const from = Math.max(query.offset - total, 0);
    const to = Math.min(end - total, inPair[pair]!);
    if (from < to) runs.push({ pair, metrics: (yield* metricsOf(pair)).slice(from, to) });
    total += inPair[pair]!;
    if (from < to || pair % 4096 === 0) yield;
  }
  return { total, runs };
}

export function seriesAt(catalog: Catalog, pair: number, metric: number): Series {
  const [provider = '', ...shadowed] = catalog.pairs
    .holders(pair, metric)
    .map(({ member }) => catalog.members[member]!.name);
  return { ...catalog.entryAt(pair, metric), provider, shadowed };
}

/** With what the provider that wins it knows, since its points are the ones that are read. */
export function detailedSeriesAt(catalog: Catalog, pair: number, metric: number) {
  const { member, entry } = catalog.pairs.holders(pair, metric)[0]!;
  const { snapshot } = catalog.members[member]!;
  const names = seriesOf(snapshot, entry).locators;
  return { ...seriesAt(catalog, pair, metric), ...withNulls(detailsOf(snapshot, entry)), names };
}

function* rowsOf(catalog: Catalog, runs: Run[]): Generator<Series> {
  for (const { pair, metrics } of runs) for (const metric of metrics) yield seriesAt(catalog, pair, metric);
}

/** Distinct entries by origin, source and metric.  */
export function* listSeries(catalog: Catalog, query: SeriesQuery): Task<SeriesPage> {
  const isFiltered =
    (query.origin ?? query.source ?? query.metric ?? query.provider ?? query.text ?? query.sieves?.[0]) !==
    undefined;
  const { total, runs } = yield* isFiltered ? selectFiltered(catalog, query) : selectAll(catalog, query);
  return { total, runs, series: rowsOf(catalog, runs) };
}
