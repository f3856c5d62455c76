import { Latest, type Task } from '@metricat/base';
import type { Catalog, Sieve } from '@metricat/catalog';
import type { NameFilter } from '@metricat/patterns';
import { LabelIndex } from '../tags/label-index';
import { metricsNamed, metricsWithLabel, metricsWithPrefix } from './metric-sets';
import { FIELD_SIEVES, metricSieve, patternSieve } from './name-sieves';
import type { Search } from './parse-search';
import { SearchError } from './search-text';
import { isHidden, type Matcher, seriesSieve, shownMatches } from './series-sieve';
import { valueFilterOf, type Verdict, verdictsOf } from './term-filters';

/** Each has one bit of a mask. A series that is pasted from Kubernetes can have nearly as many labels. */
const MAX_TERMS = 30;

const tooMany = (typed: string) =>
  new SearchError(typed, `which is past the limit of ${MAX_TERMS} labels and patterns`);

interface Compiled {
  matchers: (Matcher & { isInSelector: boolean })[];
  verdictLists: Verdict[][];
}

/** Compiles all patterns first, so that a bad one does not wait for an index. */
function* compile({ labels, patterns }: Search): Task<Compiled> {
  const { matchers, verdictLists }: Compiled = { matchers: [], verdictLists: [] };
  for (const term of labels) {
    if (matchers.push({ ...term, filter: valueFilterOf(term) }) > MAX_TERMS) throw tooMany(term.typed);
    yield;
  }
  for (const term of patterns) {
    verdictLists.push(verdictsOf(term));
    if (matchers.length + verdictLists.flat().length > MAX_TERMS) throw tooMany(term.typed);
    yield;
  }
  return { matchers, verdictLists };
}

function* isLabel(catalog: Catalog, key: string): Task<boolean> {
  return (yield* LabelIndex.of(catalog)).labelKeys.has(key) || (yield* isHidden(catalog, key));
}

function* sievesOf(catalog: Catalog, { matchers, verdictLists }: Compiled): Task<Sieve[]> {
  const sieves: Sieve[] = [];
  const ofSeries: Matcher[] = [];
  for (const matcher of matchers) {
    const { key, isInSelector, isNegated } = matcher;
    const ofField = FIELD_SIEVES.get(key);
    // A selector may be pasted from a store in which `source` is a label like any other.
    if (ofField && !(isInSelector && (yield* isLabel(catalog, key))))
      sieves.push(yield* ofField(catalog, matcher));
    else if (yield* isHidden(catalog, key)) ofSeries.push(matcher);
    else sieves.push(metricSieve(yield* shownMatches(catalog, matcher), !isNegated));
  }
  for (const verdicts of verdictLists) sieves.push(yield* patternSieve(catalog, verdicts));
  // Last, since it looks at entries one by one.
  if (ofSeries.length > 0) sieves.push(yield* seriesSieve(catalog, ofSeries));
  return sieves;
}

/** A page asks for its entries and their counts all at once, and the words may change while the terms stay. */
const latest = new Latest<Catalog, string, Sieve[]>();

/** For all of a search but its words. Throws a SearchError. */
export function* searchSieves(catalog: Catalog, search: Search): Task<Sieve[]> {
  if (search.labels.length + search.patterns.length === 0) return [];
  const compiled = yield* compile(search);
  const terms = JSON.stringify([search.labels, search.patterns]);
  return yield* latest.get(catalog, terms, () => sievesOf(catalog, compiled));
}

export interface MetricParts {
  prefix?: string;
  name?: NameFilter;
  /** `key` or `key=value`. */
  label?: string;
}

/** These go by the metric alone, as the statistics do. */
export function* partSieves(catalog: Catalog, { prefix, name, label }: MetricParts): Task<Sieve[]> {
  const sieves: Sieve[] = [];
  if (prefix !== undefined) sieves.push(metricSieve(yield* metricsWithPrefix(catalog, prefix)));
  if (name !== undefined) sieves.push(metricSieve(yield* metricsNamed(catalog, name)));
  if (label !== undefined) sieves.push(metricSieve(yield* metricsWithLabel(catalog, label)));
  return sieves;
}
