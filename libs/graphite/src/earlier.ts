import { groupBy } from '@metricat/base';
import type { Period } from '@metricat/series';
import { ArgumentError } from './errors';
import type { TimeSeries } from './time-series';

/** The period, and so many seconds before it. */
export function extended({ start, end }: Period, seconds: number): Period {
  if (seconds > start) throw new ArgumentError('it would need values from before 1970');
  return { start: start - seconds, end };
}

/**
 * For each series of one read, the same series in a read of another period, if it is there. The two may differ in
 * their series and their order, so they are paired by name, and namesakes in the order in which they come.
 */
export function counterparts(all: TimeSeries[], others: TimeSeries[]): (TimeSeries | undefined)[] {
  const unpaired = groupBy(others.toReversed(), ({ name }) => name);
  return all.map(({ name }) => unpaired.get(name)?.pop());
}

/** Where each of a series' times lies among the steps of another, which may have another start and step. */
export const positionsIn = (other: TimeSeries, { start, step, values }: TimeSeries): Float64Array =>
  values.map((_, position) => (start + position * step - other.start) / other.step);
