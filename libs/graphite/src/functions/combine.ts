import type { Task } from '@metricat/base';
import { percentile, power, STATISTICS } from '@metricat/series';
import { type Aggregation, aggregationOrOldName } from '../aggregations';
import { aggregated, combined, nameOver, paired } from '../combination';
import { ArgumentError } from '../errors';
import type { Context } from '../language/context';
import { define, type Family } from '../language/declaration';
import { boolean, float, optional, seriesList, several } from '../language/parameters';
import { generalForm } from '../python-numbers';
import type { TimeSeries } from '../time-series';

const seriesLists = several(seriesList);
const twoLists = { seriesListFirstPos: seriesList, seriesListSecondPos: seriesList };

function* aggregate(
  all: TimeSeries[],
  func: Aggregation,
  context: Context,
  xFilesFactor?: number,
): Task<TimeSeries[]> {
  return all.length > 0 ? [yield* aggregated(all, func, context, xFilesFactor)] : [];
}

function* aggregatePairs(
  lists: Record<keyof typeof twoLists, TimeSeries[]> & { xFilesFactor?: number },
  func: Aggregation,
  context: Context,
): Task<TimeSeries[]> {
  const results: TimeSeries[] = [];
  for (const pair of paired(lists.seriesListFirstPos, lists.seriesListSecondPos)) {
    const series = yield* aggregated(pair, func, context, lists.xFilesFactor);
    results.push({ ...series, name: `${func}Series(${pair[0].name},${pair[1].name})` });
  }
  return results;
}

const ofAll = (func: Aggregation, description: string) =>
  define(description, { seriesLists }, ({ seriesLists }, context) =>
    aggregate(seriesLists.flat(), func, context),
  );

const ofPairs = (func: Aggregation, description: string) =>
  define(description, twoLists, (lists, context) => aggregatePairs(lists, func, context));

const sumSeries = ofAll('sum', 'The sum of all series at each step. Gaps are left out.');
const averageSeries = ofAll('average', 'The mean of all series at each step. Gaps are left out.');

/** Functions that make one series of many, step by step. */
export const combine: Family = {
  group: 'Combine',
  functions: {
    aggregate: define(
      'One figure, such as the "sum" or "median", of all series at each step. It is a gap where less than the share xFilesFactor of them have a value.',
      { seriesList, func: aggregationOrOldName, xFilesFactor: optional(float) },
      ({ seriesList, func, xFilesFactor }, context) => aggregate(seriesList, func, context, xFilesFactor),
    ),
    aggregateSeriesLists: define(
      'Aggregates each series of the first list with the one at the same position in the second.',
      { ...twoLists, func: aggregationOrOldName, xFilesFactor: optional(float) },
      (args, context) => aggregatePairs(args, args.func, context),
    ),
    averageSeries,
    avg: averageSeries,
    countSeries: define(
      'The number of series, at each step, whether or not they have a value there.',
      { seriesLists: several(seriesList, 0) },
      async ({ seriesLists }, context) => {
        const all = seriesLists.flat();
        const name = nameOver('countSeries', all);
        if (seriesLists.length === 0)
          return (await context.call('constantLine', [0])).map((line) => ({
            ...line,
            name: '0',
            tags: { name: '0' },
            pathExpression: name,
          }));
        if (all.length === 0) return [];
        const sum = await context.run(combined(name, all, STATISTICS.sum, context));
        return [{ ...sum, values: sum.values.map(() => all.length) }];
      },
    ),
    diffSeries: ofAll(
      'diff',
      'The first series less all the others. Gaps are left out, so the first value that a step has is subtracted from.',
    ),
    diffSeriesLists: ofPairs(
      'diff',
      'Each series of the first list, less the one at the same position in the second.',
    ),
    group: define(
      'All the series as one list, for a function that takes only one.',
      { seriesLists: several(seriesList, 0) },
      ({ seriesLists }) => seriesLists.flat(),
    ),
    maxSeries: ofAll('max', 'The highest value of all series at each step.'),
    minSeries: ofAll('min', 'The lowest value of all series at each step.'),
    multiplySeries: define(
      'The product of all series at each step. A gap in any of them makes a gap.',
      { seriesLists },
      ({ seriesLists }, context) => {
        const all = seriesLists.flat();
        return seriesLists.length === 1 && all.length === 1 ? all : aggregate(all, 'multiply', context);
      },
    ),
    multiplySeriesLists: ofPairs(
      'multiply',
      'Each series of the first list, times the one at the same position in the second.',
    ),
    percentileOfSeries: define(
      'The nth percentile of all series at each step. It is one of their values, unless interpolate is true.',
      { seriesList, n: float, interpolate: optional(boolean, false) },
      function* ({ seriesList, n, interpolate }, context) {
        if (n <= 0) throw new ArgumentError('n must be more than 0');
        if (!seriesList[0]) return [];
        const name = `percentileOfSeries(${seriesList[0].pathExpression},${generalForm(n)})`;
        return [yield* combined(name, seriesList, (row) => percentile(row, n, interpolate), context)];
      },
    ),
    powSeries: define(
      'The first series to the power of the second, that to the power of the third, and so on.',
      { seriesList: seriesLists },
      function* ({ seriesList }, context) {
        const all = seriesList.flat();
        const name = `powSeries(${all.map((series) => series.name).join(',')})`;
        return all.length > 0 ? [yield* combined(name, all, (row) => row.reduce(power), context)] : [];
      },
    ),
    rangeOfSeries: ofAll('rangeOf', 'The highest value less the lowest, of all series at each step.'),
    stddevSeries: ofAll('stddev', 'The standard deviation of all series at each step.'),
    sum: sumSeries,
    sumSeries,
    sumSeriesLists: ofPairs(
      'sum',
      'Each series of the first list, plus the one at the same position in the second.',
    ),
  },
};
