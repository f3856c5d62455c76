import { inSlices, type Task } from '@metricat/base';
import { type Catalog, idRange, IdSet, type Sieve, siftIds, winnerSieve } from '@metricat/catalog';
import { passesFilter } from '@metricat/patterns';
import { metricsNamed } from './metric-sets';
import type { Matcher } from './series-sieve';
import type { Verdict } from './term-filters';

export const metricSieve = (metrics: IdSet, isIn = true): Sieve => ({
  shareOf: () => 'some',
  sift: (_, ids) => metrics.sift(ids, isIn),
});

function* pairSieve(catalog: Catalog, field: 'origin' | 'source', matcher: Matcher): Task<Sieve> {
  const names = new IdSet(catalog.names[field].size);
  yield* names.setAll(yield* catalog.names[field].filter(matcher.filter), true);
  return {
    shareOf: (pair) => (names.has(catalog.pairs[field][pair]!) === matcher.isNegated ? 'none' : 'all'),
  };
}

/** With its labels or without. */
function* wholeMetricSieve(catalog: Catalog, { filter, isNegated }: Matcher): Task<Sieve> {
  const metrics = yield* metricsNamed(catalog, filter);
  yield* metrics.setAll(yield* catalog.names.metric.filter(filter), true);
  return metricSieve(metrics, !isNegated);
}

/** The terms that are about an entry itself, and not about a label. */
export const FIELD_SIEVES = new Map<string, (catalog: Catalog, matcher: Matcher) => Task<Sieve>>([
  ['origin', (catalog, matcher) => pairSieve(catalog, 'origin', matcher)],
  ['source', (catalog, matcher) => pairSieve(catalog, 'source', matcher)],
  ['metric', wholeMetricSieve],
  [
    'provider',
    (catalog, { filter, isNegated }) =>
      winnerSieve(catalog, (name) => passesFilter(filter, name) !== isNegated),
  ],
]);

/** For each name, the position of the first verdict that matches it, or their number. */
function* firstMatches(
  { names }: Catalog,
  field: 'source' | 'metric',
  verdicts: Verdict[],
): Task<Uint8Array> {
  const first = new Uint8Array(names[field].size).fill(verdicts.length);
  for (const [position, { filter }] of [...verdicts.entries()].reverse()) {
    const ids = filter === undefined ? idRange(0, first.length) : yield* names[field].filter(filter);
    yield* inSlices(ids.length, (from, to) => {
      for (let i = from; i < to; i++) first[ids[i]!] = position;
    });
  }
  return first;
}

/** The first verdict that matches an entry's source or its metric decides. */
export function* patternSieve(catalog: Catalog, verdicts: Verdict[]): Task<Sieve> {
  const ofSource = yield* firstMatches(catalog, 'source', verdicts);
  const ofMetric = yield* firstMatches(catalog, 'metric', verdicts);
  const ofPair = (pair: number) => ofSource[catalog.pairs.source[pair]!]!;
  const passesAt = (position: number) => verdicts[position]?.passes ?? false;
  return {
    shareOf: (pair) => (ofPair(pair) > 0 ? 'some' : passesAt(0) ? 'all' : 'none'),
    sift(pair, metrics) {
      const bySource = ofPair(pair);
      return siftIds(metrics, (metric) => passesAt(Math.min(bySource, ofMetric[metric]!)));
    },
  };
}
