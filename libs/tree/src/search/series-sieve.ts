import type { Task } from '@metricat/base';
import { type Catalog, type IdSet, type Sieve, siftIds, type Snapshot } from '@metricat/catalog';
import { type NameFilter, passesFilter } from '@metricat/patterns';
import { HiddenLabels, type Labels, SOURCE } from './hidden-labels';
import { metricsNamed, metricsWithKey, metricsWithValue } from './metric-sets';
import { NAME } from './parse-search';

export interface Matcher {
  key: string;
  filter: NameFilter;
  isNegated: boolean;
}

/** What one series' hidden labels say, with a bit for each matcher. */
interface Finding {
  present: number;
  matching: number;
}

const maskOf = (matchers: Matcher[], holds: (matcher: Matcher, bit: number) => boolean): number =>
  matchers.reduce((mask, matcher, bit) => (holds(matcher, bit) ? mask | (1 << bit) : mask), 0);

export const shownMatches = (catalog: Catalog, { key, filter }: Matcher): Task<IdSet> =>
  key === NAME ? metricsNamed(catalog, filter) : metricsWithValue(catalog, key, filter);

/** Gives a finding for each series of an entry. Entries come source by source, so each shape remembers its last. */
function inspector({ listedSources }: Snapshot, hidden: HiddenLabels, matchers: Matcher[]) {
  const inspect = (labels: Labels, source: string): Finding => ({
    present: maskOf(matchers, ({ key }) => labels.some(([own]) => own === key)),
    matching: maskOf(matchers, ({ key, filter }) =>
      labels.some(([own, value]) => own === key && passesFilter(filter, value.split(SOURCE).join(source))),
    ),
  });
  const latest = new Map<number, { source: number; findings: Finding[] }>();
  return (entry: number): Finding[] => {
    const [shape, source] = [hidden.shapeIdOf(entry), listedSources.idOf(entry)];
    const known = latest.get(shape);
    if (known?.source === source) return known.findings;
    const findings = hidden.shape(shape).map((labels) => inspect(labels, listedSources.textOf(entry)));
    latest.set(shape, { source, findings });
    return findings;
  };
}

/**
 * Passes an entry if all matchers hold for one and the same of its series, in the provider that wins it. A label
 * that a rule rewrote has both of its values, and a negated matcher must miss both.
 */
export function* seriesSieve(catalog: Catalog, matchers: Matcher[]): Task<Sieve> {
  const inspectors: ReturnType<typeof inspector>[] = [];
  for (const { snapshot } of catalog.members)
    inspectors.push(inspector(snapshot, yield* HiddenLabels.of(snapshot), matchers));
  const shown: { matching: IdSet; present: IdSet | undefined }[] = [];
  for (const matcher of matchers) {
    // Only a filter that takes the empty value needs to know where its label is missing.
    const takesMissing = matcher.key !== NAME && passesFilter(matcher.filter, '');
    shown.push({
      matching: yield* shownMatches(catalog, matcher),
      present: takesMissing ? yield* metricsWithKey(catalog, matcher.key) : undefined,
    });
  }
  const wanted = maskOf(matchers, ({ isNegated }) => !isNegated);

  function passes(pair: number, metric: number): boolean {
    let [matching, missing] = [0, 0];
    for (let bit = 0; bit < shown.length; bit++) {
      if (shown[bit]!.present?.has(metric) === false) missing |= 1 << bit;
      else if (shown[bit]!.matching.has(metric)) matching |= 1 << bit;
    }
    const { member, entry } = catalog.pairs.holders(pair, metric)[0]!;
    return inspectors[member]!(entry).some(
      (own) => (matching | own.matching | (missing & ~own.present)) === wanted,
    );
  }

  return {
    shareOf: () => 'some',
    sift: (pair, metrics) => siftIds(metrics, (metric) => passes(pair, metric)),
  };
}

/** Whether any series has a label that its metric does not show as it is. */
export function* isHidden({ members }: Catalog, key: string): Task<boolean> {
  for (const { snapshot } of members) {
    if ((yield* HiddenLabels.of(snapshot)).keys.has(key)) return true;
    yield;
  }
  return false;
}
