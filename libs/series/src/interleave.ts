import type { Task } from '@metricat/base';
import { concatenate, joinColumns, sorterBy } from './order';
import { fromSamples, type SamplingOptions } from './samples';
import { NO_POINTS, type Points, type Series } from './series';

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

/** Each part is judged by its own spacing first, so that their offsets make no gaps. */
export function* fromParts(parts: Points[], options: SamplingOptions): Task<Series> {
  const all: Series[] = [];
  for (const part of parts) all.push(yield* fromSamples(part, options));
  return interleave(all);
}
