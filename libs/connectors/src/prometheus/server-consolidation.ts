import { concatenate, type Consolidation, fromSamples, type Points, type Series } from '@metricat/series';
import { withMargins } from '../reading/margins';
import type { Found, Window, Workspace } from '../reading/reading';
import type { Samples } from './matrix';
import type { Aggregate, Buckets, Querier } from './querier';

/** PromQL has none for the first. */
const AGGREGATES: Partial<Record<Consolidation, Aggregate>> = {
  average: 'avg',
  last: 'last',
  max: 'max',
  min: 'min',
  sum: 'sum',
};
/** Ten samples at the usual interval. With fewer for each point, the samples themselves are about as quick. */
const FEWEST_SECONDS_PER_POINT = 150;
/** The last bucket or two are read raw, so long steps are divided until there are this many. */
const FEWEST_BUCKETS = 200;
/** These leave whole milliseconds. */
const DIVISORS = [1, 2, 4, 10, 20, 40, 100, 200];
/** VictoriaMetrics overwrites the latest points of a range query, and Mimir cuts off those in the future. */
const UNSETTLED_MS = 60_000;
const DAY_MS = 86_400_000;
/** This many samples in two buckets are so close together that the last cannot hold through a third. */
const DENSE = 8;

export interface Plan {
  aggregate: Aggregate;
  /** From a margin before the period, to a bucket or more before its end. Each lies within one step. */
  buckets: Buckets;
}

/** How the server is to consolidate in this window, if that is likely to pay. */
export function planFor(window: Window): Plan | undefined {
  const { start, end, step, count, storedUpTo, consolidation = 'average' } = window;
  const aggregate = AGGREGATES[consolidation];
  const seconds = Math.min(end, Date.now() / 1000) - start;
  if (!aggregate || seconds < FEWEST_SECONDS_PER_POINT * Math.max(storedUpTo, count, FEWEST_BUCKETS))
    return undefined;

  const length = (step * 1000) / (DIVISORS.find((divisor) => divisor * count >= FEWEST_BUCKETS) ?? 1);
  const first = start * 1000 - Math.floor(((start - withMargins(window).start) * 1000) / length) * length;
  const last = Math.min(end * 1000, Date.now() - UNSETTLED_MS) - length;
  const buckets = { first, length, count: Math.floor((last - first) / length) };
  // VictoriaMetrics looks back further than it is asked to, and finds nothing if that takes it before 1970.
  return buckets.count > 0 && first > length + DAY_MS ? { aggregate, buckets } : undefined;
}

/** What is known of one series: the server's result for each bucket, and the raw samples after the last. */
interface Parts {
  results: Samples;
  counts: Samples;
  tail: Samples;
}

const NONE: Samples = { times: new Float64Array(0), values: new Float64Array(0) };

/** Functions pass on a NaN or an infinity, which are gaps, and have no sound result for a native histogram. */
function areNumbers({ results, counts, tail }: Parts): boolean {
  const hasTwins = results.times.length === counts.times.length;
  // For a histogram, Prometheus 2.42 gives 0, so only the tail can tell it from a number.
  const mayBeHistogram = tail.times.length === 0 && results.values.every((value) => value === 0);
  return (
    hasTwins &&
    results.times.every((time, i) => time === counts.times[i] && !Number.isNaN(results.values[i])) &&
    !(results.hasHistograms === true || tail.hasHistograms === true || mayBeHistogram)
  );
}

/** Whether each empty bucket is a gap, which it need not be next to samples that are far apart. */
function areGapsPlain({ counts, tail }: Parts, { first, length, count }: Buckets): boolean {
  const filled = new Float64Array(count + 2);
  const positionOf = (time: number) => Math.floor((Math.round(time * 1000) - first) / length);
  counts.times.forEach((time, i) => (filled[positionOf(time)] = counts.values[i] ?? 0));
  filled[count] = tail.times.filter((time) => positionOf(time) === count).length;
  filled[count + 1] = tail.times.length - (filled[count] ?? 0);
  const isPlain = (samples: number, n: number) => {
    const [before = DENSE, after = DENSE] = [filled[n - 1], filled[n + 1]];
    return samples === 0 || (before > 0 && after > 0) || before + samples + after >= DENSE;
  };
  return filled.every(isPlain) && (tail.times.length === 0 || tail.times.length >= DENSE);
}

/** With fewer samples, they are to be given as they were stored. */
function hasMany({ counts }: Parts, { start, storedUpTo }: Window): boolean {
  const inMargin = counts.times.filter((time) => time < start).length;
  return counts.values.subarray(inMargin).reduce((sum, count) => sum + count, 0) > storedUpTo + 1;
}

async function seriesOf(
  parts: Parts,
  { length }: Buckets,
  until: number,
  workspace: Workspace,
): Promise<Series> {
  const grouped: Points = { ...parts.results, weights: parts.counts.values };
  const tail = await workspace.run(fromSamples(parts.tail, { until }));
  const points = concatenate([grouped, tail]);
  const ends = points.times.map(
    (time, i) => tail.ends[i - grouped.times.length] ?? (Math.round(time * 1000) + length) / 1000,
  );
  return { ...points, starts: points.times, ends, isSampled: true };
}

/** Waits for all, so that none goes on filling the workspace after a failure. */
async function allOf<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** The series of which the server's consolidation gives what their samples would. The others are left out. */
export async function consolidateOnServer(
  querier: Querier,
  names: string[],
  window: Window,
  { aggregate, buckets }: Plan,
): Promise<Found[]> {
  const tailStart = (buckets.first + buckets.count * buckets.length) / 1000;
  const tailEnd = withMargins({ start: tailStart, end: window.end }).end;
  const matrices = await allOf([
    querier.overTime(aggregate, names, buckets),
    querier.overTime('count', names, buckets),
    querier.samples(names, { start: tailStart, end: tailEnd }),
  ]);

  const found: Found[] = [];
  for (const name of names) {
    const [results = NONE, counts = NONE, tail = NONE] = matrices.map((matrix) => matrix.get(name));
    const parts = { results, counts, tail };
    if (hasMany(parts, window) && areNumbers(parts) && areGapsPlain(parts, buckets))
      found.push({ name, series: await seriesOf(parts, buckets, window.end, querier.workspace) });
  }
  return found;
}
