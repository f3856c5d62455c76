import { parseMetric, runToEnd } from '@metricat/base';
import { SnapshotBuilder } from '@metricat/catalog';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SEED } from '../../../../e2e/support/patterns';
import { HiddenLabels } from './hidden-labels';

it('finds the tags that a metric does not show, among names with and without any', () => {
  const series = fc.record({
    source: fc.constantFrom('one', 'two'),
    metric: fc.constantFrom('cpu', 'load', 'load;core=1', 'x'.repeat(61)),
    suffix: fc.constantFrom('', '.value', ';dc=e'),
  });
  const listings = fc.uniqueArray(series, { selector: ({ source, metric }) => `${source} ${metric}` });
  const property = fc.property(listings, (listing) => {
    const locatorOf = ({ source, metric, suffix }) => `${source}.${metric}${suffix}`;
    const builder = new SnapshotBuilder({ maxNameLength: 100 });
    for (const one of listing) builder.add(locatorOf(one), { origin: 'o', ...one });
    const hidden = runToEnd(HiddenLabels.of(builder.finish(0).snapshot));
    const entries = listing.toSorted((a, b) =>
      `${a.source} ${a.metric}` < `${b.source} ${b.metric}` ? -1 : 1,
    );
    for (const [entry, one] of entries.entries()) {
      const shown = parseMetric(one.metric).labels.map(String);
      const expected = parseMetric(locatorOf(one)).labels.filter((label) => !shown.includes(String(label)));
      expect(hidden.shape(hidden.shapeIdOf(entry))).toEqual([expected]);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 200 });
});
