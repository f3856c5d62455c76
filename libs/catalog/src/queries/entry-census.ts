import { inSlices, Latest, Shared, type Task } from '@metricat/base';
import type { Catalog } from '../catalog';
import { type Field, FIELDS } from '../entry';
import { type EntryFilters, type EntrySelection, selectEntries } from './entry-selection';
import { NameCounts } from './name-counts';

const PAIRS_PER_SLICE = 1024;

/** How many entries pass some filters, in each pair and for each name. */
export class Census {
  /** How many pass in each pair. */
  readonly inPair: Uint32Array;
  /** At first, only of the pairs whose metrics had to be looked at anyway. */
  private metricCounts: NameCounts | undefined;
  private readonly allMetricCounts = new Shared(this.countWholePairs());

  private constructor(
    private readonly catalog: Catalog,
    readonly selection: EntrySelection,
  ) {
    this.inPair = new Uint32Array(catalog.pairs.size);
  }

  static *take(catalog: Catalog, filters: EntryFilters): Task<Census> {
    const census = new Census(catalog, yield* selectEntries(catalog, filters));
    yield* census.countPairs();
    return census;
  }

  *perName(field: Field): Task<NameCounts> {
    if (field === 'metric') return yield* this.allMetricCounts.get();
    const { pairs, names } = this.catalog;
    const counts = new NameCounts(names[field].size);
    yield* inSlices(pairs.size, (from, to) => {
      for (let pair = from; pair < to; pair++) counts.add(pairs[field][pair]!, this.inPair[pair]!);
    });
    return counts;
  }

  private get ofMetric(): NameCounts {
    return (this.metricCounts ??= new NameCounts(this.catalog.names.metric.size));
  }

  private *countPairs(): Task<void> {
    const { pairs } = this.catalog;
    const metricsOf = this.selection.reader();
    for (let pair = 0; pair < pairs.size; pair++) {
      const share = this.selection.shareOf(pair);
      if (share === 'all') this.inPair[pair] = pairs.entriesIn(pair);
      else if (share === 'some') {
        const metrics = yield* metricsOf(pair);
        this.inPair[pair] = metrics.length;
        this.ofMetric.addOneToEach(metrics);
      }
      if (share === 'some' || pair % PAIRS_PER_SLICE === 0) yield;
    }
  }

  private *countWholePairs(): Task<NameCounts> {
    const { pairs } = this.catalog;
    for (let pair = 0; pair < pairs.size; pair++) {
      const isWhole = this.inPair[pair]! > 0 && this.selection.shareOf(pair) === 'all';
      if (isWhole) this.ofMetric.addOneToEach(yield* pairs.metricsOf(pair));
      if (isWhole || pair % PAIRS_PER_SLICE === 0) yield;
    }
    return this.ofMetric;
  }
}

const isSame = (a: EntryFilters, b: EntryFilters): boolean =>
  ([...FIELDS, 'provider', 'text'] as const).every((key) => a[key] === b[key]) &&
  a.sieves?.length === b.sieves?.length &&
  (a.sieves ?? []).every((sieve, position) => sieve === b.sieves?.[position]);

const latest = new Latest<Catalog, EntryFilters, Census>(isSame);

/** A page asks for its entries and their counts with the same search, all at once. So they share a census. */
export function censusOf(catalog: Catalog, filters: EntryFilters): Task<Census> {
  if (filters.text === undefined && !filters.sieves?.length) return Census.take(catalog, filters);
  return latest.get(catalog, filters, () => Census.take(catalog, filters));
}
