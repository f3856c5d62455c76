import type { Task } from '@metricat/base';
import { across, percentile, type Statistic, STATISTICS } from '@metricat/series';
import { type Aggregation, aggregation, AGGREGATIONS } from '../aggregations';
import { onCommonStep } from '../common-step';
import { define, eachSeries, type Family } from '../language/declaration';
import { float, integer, optional, seriesList } from '../language/parameters';
import { type Direction, passing, ranked } from '../ranking';
import type { TimeSeries } from '../time-series';

const DIRECTIONS = { highest: 'descending', lowest: 'ascending' } satisfies Record<string, Direction>;

type End = keyof typeof DIRECTIONS;

function* best(all: TimeSeries[], n: number, end: End, statistic: Statistic): Task<TimeSeries[]> {
  return (yield* ranked(all, statistic, DIRECTIONS[end])).slice(0, n);
}

const bestByAny = (end: End) =>
  define(
    `Keeps the n series for which func of their values is ${end}, in that order.`,
    { seriesList, n: optional(integer, 1), func: optional(aggregation, 'average') },
    ({ seriesList, n, func }) => best(seriesList, n, end, AGGREGATIONS[func]),
  );

const bestBy = (end: End, func: Aggregation, figure: string) =>
  define(
    `Keeps the n series with the ${end} ${figure}, in that order.`,
    { seriesList, n: integer },
    ({ seriesList, n }) => best(seriesList, n, end, AGGREGATIONS[func]),
  );

/** The percentiles n and 100 - n, the lower one first. */
function boundsAt(n: number): [Statistic, Statistic] {
  const upper = Math.max(n, 100 - n);
  return [(values) => percentile(values, 100 - upper), (values) => percentile(values, upper)];
}

/** Functions that keep the series that stand out from the others. */
export const extremes: Family = {
  group: 'Filter Series',
  functions: {
    highest: bestByAny('highest'),
    highestAverage: bestBy('highest', 'average', 'average'),
    highestCurrent: bestBy('highest', 'last', 'latest value'),
    highestMax: bestBy('highest', 'max', 'peak'),
    lowest: bestByAny('lowest'),
    lowestAverage: bestBy('lowest', 'average', 'average'),
    lowestCurrent: bestBy('lowest', 'last', 'latest value'),

    mostDeviant: define(
      'Keeps the n series whose values vary most, by their standard deviation.',
      { seriesList, n: integer },
      function* ({ seriesList, n }) {
        const filled = yield* passing(seriesList, ({ values }) => STATISTICS.count(values) > 0);
        return yield* best(filled, n, 'highest', STATISTICS.deviation);
      },
    ),

    averageOutsidePercentile: define(
      'Keeps the series whose average is at or beyond the percentiles n and 100 - n of all their averages.',
      { seriesList, n: float },
      function* ({ seriesList, n }) {
        const averages = Float64Array.from(
          yield* eachSeries(seriesList, ({ values }) => STATISTICS.average(values)),
        );
        const [lower, upper] = boundsAt(n);
        const [low, high] = [lower(averages), upper(averages)];
        return seriesList.filter((_, i) => averages[i]! <= low || averages[i]! >= high);
      },
    ),

    removeBetweenPercentile: define(
      'Keeps the series that at some time are at or beyond the percentiles n and 100 - n of all values of that time.',
      { seriesList, n: float },
      function* ({ seriesList, n }, context) {
        if (seriesList.length === 0) return [];
        const { columns } = yield* onCommonStep(seriesList, context);
        const [lower, upper] = boundsAt(n);
        const [low, high] = [yield* across(columns, lower), yield* across(columns, upper)];
        return yield* passing(seriesList, (_, position) =>
          columns[position]!.some((value, i) => value <= low[i]! || value >= high[i]!),
        );
      },
    ),
  },
};
