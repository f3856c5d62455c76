import type { Task } from '@metricat/base';
import { across, type Statistic } from '@metricat/series';
import { type Aggregation, AGGREGATIONS } from './aggregations';
import { onCommonStep } from './common-step';
import { ArgumentError } from './errors';
import type { Context } from './language/context';
import { reserveNames } from './names';
import { type TimeSeries, timeSeries } from './time-series';

export const pathExpressionsOf = (all: readonly TimeSeries[]): string[] => [
  ...new Set(all.map(({ pathExpression }) => pathExpression)),
];

/** Such as `sumSeries(a.*,b.*)`. */
export const nameOver = (func: string, all: readonly TimeSeries[]): string =>
  `${func}(${pathExpressionsOf(all).join(',')})`;

/** A new series, with one figure for each step of at least one series. `share` of them must have a value there. */
export function* combined(
  name: string,
  all: readonly TimeSeries[],
  statistic: Statistic,
  context: Context,
  share = 0,
): Task<TimeSeries> {
  const { timing, columns } = yield* onCommonStep(all, context);
  const values = yield* across(columns, statistic, share);
  reserveNames(context, name.length);
  yield;
  return timeSeries({ name, ...timing, values, xFilesFactor: context.defaults.xFilesFactor });
}

const sharedTags = (all: readonly TimeSeries[]) =>
  Object.entries(all[0]?.tags ?? {}).filter(([key, value]) => all.every(({ tags }) => tags[key] === value));

/** What `aggregate` makes of at least one series. It keeps the tags on which they agree. */
export function* aggregated(
  all: readonly TimeSeries[],
  func: Aggregation,
  context: Context,
  xFilesFactor = context.defaults.xFilesFactor,
): Task<TimeSeries> {
  const name = nameOver(`${func}Series`, all);
  const series = yield* combined(name, all, AGGREGATIONS[func], context, xFilesFactor);
  return {
    ...series,
    xFilesFactor,
    tags: { name, ...Object.fromEntries(sharedTags(all)), aggregatedBy: func },
  };
}

/** The first of each list, the second of each, and so on. With an empty list there are no pairs. */
export function paired(
  firsts: readonly TimeSeries[],
  seconds: readonly TimeSeries[],
): [TimeSeries, TimeSeries][] {
  if (firsts.length === 0 || seconds.length === 0) return [];
  if (firsts.length !== seconds.length)
    throw new ArgumentError(
      `its lists must be equally long, but have ${firsts.length} and ${seconds.length} series`,
    );
  return firsts.map((first, position) => [first, seconds[position]!]);
}
