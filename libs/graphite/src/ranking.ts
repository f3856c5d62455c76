import type { Task } from '@metricat/base';
import type { Statistic } from '@metricat/series';
import { eachSeries } from './language/declaration';
import type { TimeSeries } from './time-series';

export type Direction = 'ascending' | 'descending';

/** In either direction, series with equal keys stay in the order in which they came. */
export function* sortedBy(
  all: TimeSeries[],
  keyOf: (series: TimeSeries) => number | string,
  direction: Direction,
): Task<TimeSeries[]> {
  const sign = direction === 'ascending' ? 1 : -1;
  const keyed = yield* eachSeries(all, (series) => ({ series, key: keyOf(series) }));
  return keyed.sort((a, b) => (a.key < b.key ? -sign : a.key > b.key ? sign : 0)).map(({ series }) => series);
}

/** A series that has no such figure counts as the lowest. */
export function ranked(all: TimeSeries[], statistic: Statistic, direction: Direction): Task<TimeSeries[]> {
  const keyOf = ({ values }: TimeSeries) => {
    const figure = statistic(values);
    return Number.isNaN(figure) ? -Infinity : figure;
  };
  return sortedBy(all, keyOf, direction);
}

/** Those that pass a test, with a pause after each. */
export function* passing(
  all: TimeSeries[],
  test: (series: TimeSeries, position: number) => boolean,
): Task<TimeSeries[]> {
  const verdicts = yield* eachSeries(all, test);
  return all.filter((_, position) => verdicts[position]);
}
