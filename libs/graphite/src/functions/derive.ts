import type { Task } from '@metricat/base';
import { eachSeries } from '../language/declaration';
import type { TimeSeries } from '../time-series';

type Changes = Partial<TimeSeries>;

/** The tags of `changes` are added to those that the series has. */
export const amended = (series: TimeSeries, changes: Changes): TimeSeries => ({
  ...series,
  ...changes,
  tags: { ...series.tags, ...changes.tags },
});

/** Named as a call on the series, such as `scale(NAME,2)` with `rest` of ",2". That is its path expression too. */
export function derived(series: TimeSeries, call: string, rest: string, changes: Changes): TimeSeries {
  const name = `${call}(${series.name}${rest})`;
  return amended(series, { name, pathExpression: name, ...changes });
}

/** How a function marks the series that it gives. */
export interface Mark {
  call: string;
  /** What follows the series' name within the brackets. */
  rest?: string;
  tags?: TimeSeries['tags'];
}

/** For a function that has no arguments to record, and so leaves only a tag of its own name. */
export const flagged = (call: string, flag = '1'): Mark => ({ call, tags: { [call]: flag } });

/** Each series with other values at the same times. */
export const withValues = (
  all: readonly TimeSeries[],
  { call, rest = '', tags = {} }: Mark,
  valuesOf: (series: TimeSeries) => Float64Array,
): Task<TimeSeries[]> =>
  eachSeries(all, (series) => derived(series, call, rest, { tags, values: valuesOf(series) }));
