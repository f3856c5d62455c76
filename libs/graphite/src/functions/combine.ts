import type { Aggregation } from '../aggregations';
import { aggregated } from '../combination';
import { define, type Family } from '../language/declaration';
import { seriesList, several } from '../language/parameters';

const aggregating = (func: Aggregation, description: string) =>
  define(description, { seriesLists: several(seriesList) }, function* ({ seriesLists }, context) {
    const all = seriesLists.flat();
    return all.length > 0 ? [yield* aggregated(all, func, context)] : [];
  });

const sumSeries = aggregating('sum', 'The sum of all series at each step. Gaps are left out.');

/** Functions that make one series of many. */
export const combine: Family = { group: 'Combine', functions: { sum: sumSeries, sumSeries } };
