import { inRunsOf, type Statistic, STATISTICS } from '@metricat/series';
import { oneOf, type Parameter } from './language/parameters';
import type { TimeSeries } from './time-series';

const NAMES = [
  ...(['average', 'avg', 'avg_zero', 'count', 'current', 'diff', 'last', 'max', 'median', 'min'] as const),
  ...(['multiply', 'range', 'rangeOf', 'stddev', 'sum', 'total'] as const),
];

export type Aggregation = (typeof NAMES)[number];

/** By Graphite's names for them. */
export const AGGREGATIONS: Record<Aggregation | 'first', Statistic> = {
  ...STATISTICS,
  avg: STATISTICS.average,
  avg_zero: STATISTICS.averageWithZeros,
  current: STATISTICS.last,
  diff: STATISTICS.difference,
  multiply: STATISTICS.product,
  rangeOf: STATISTICS.range,
  stddev: STATISTICS.deviation,
  total: STATISTICS.sum,
};

export const aggregation = oneOf(NAMES, 'aggFunc');

/** Also takes `sumSeries` for `sum`, and so on, as older dashboards have it. */
export const aggregationOrOldName: Parameter<Aggregation> = {
  ...aggregation,
  read: (values, clock) =>
    aggregation.read(
      values.map((value) => (typeof value === 'string' ? value.replace(/Series$/, '') : value)),
      clock,
    ),
};

export const aggregationNamed = (name: string): Aggregation | undefined =>
  NAMES.find((known) => known === name);

/** With every `factor` values merged into one, counted from its start, in the series' own way. */
export function coarsened(series: TimeSeries, factor: number): TimeSeries {
  if (factor <= 1) return series;
  const values = inRunsOf(series.values, factor, series.xFilesFactor, AGGREGATIONS[series.consolidator]);
  return { ...series, step: series.step * factor, values };
}
