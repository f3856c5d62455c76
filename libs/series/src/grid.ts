import type { Period, Series } from './series';

/** Equal steps from the start of a period. The last one reaches to its end, and includes it. */
export interface Grid extends Period {
  step: number;
  count: number;
}

/** A few thousand intervals tell the usual one as well as millions do. */
const MOST_INTERVALS = 4096;

/** With no more than `most` steps; by default the shortest, in whole seconds, that allow this. */
export function gridFor(
  { start, end }: Period,
  most: number,
  step = Math.max(Math.ceil((end - start) / most), 1),
): Grid {
  return { start, end, step, count: Math.min(Math.floor((end - start) / step) + 1, most) };
}

/** The usual time between points, in whole seconds; 0 if they have none, as a few events do not. */
export function spacingOf({ starts }: Series): number {
  const stride = Math.ceil(starts.length / MOST_INTERVALS);
  const intervals: number[] = [];
  for (let i = 1; i < starts.length; i += stride)
    if (starts[i]! > starts[i - 1]!) intervals.push(starts[i]! - starts[i - 1]!);
  const median = Float64Array.from(intervals).sort()[(intervals.length - 1) >> 1] ?? 0;
  const regular = intervals.filter((interval) => Math.abs(interval - median) <= median / 4).length;
  return regular >= 2 && regular > intervals.length / 2 ? Math.round(median) : 0;
}

/**
 * A grid for series that are to be compared point by point. It is no finer than the coarsest of them,
 * and its steps are made of whole steps of any that has been consolidated already.
 */
export function commonGrid(all: Series[], period: Period, most: number): Grid {
  const finest = gridFor(period, most).step;
  const step = all.reduce((longest, series) => Math.max(longest, series.step ?? spacingOf(series)), finest);
  const isConsolidated = all.some((series) => series.step !== undefined);
  return gridFor(period, most, isConsolidated ? Math.ceil(step / finest) * finest : step);
}
