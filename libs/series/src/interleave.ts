import { concatenate, joinColumns, sorterBy } from './order';
import { NO_POINTS, type Series } from './series';

/** All samples of several series as one, which has a gap only where all of them do. */
export function interleave(all: Series[]): Series {
  if (all.length <= 1) return all[0] ?? NO_POINTS;
  const joined = concatenate(all);
  const sort = sorterBy(joined.times);
  const times = sort(joined.times);
  let reach = -Infinity;
  const ends = sort(joinColumns(all.map((series) => series.ends))).map((end, i) =>
    Math.min((reach = Math.max(reach, end)), times[i + 1] ?? Infinity),
  );
  const weights = joined.weights && sort(joined.weights);
  return { times, values: sort(joined.values), weights, starts: times, ends, isSampled: true };
}
