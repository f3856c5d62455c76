import { inSlices, type Task } from '@metricat/base';
import type { Regular } from './regular';
import { ifFilled, type Statistic } from './statistics';

/** Equal spans of time. Each includes its start, but not its end. */
export interface Buckets {
  start: number;
  step: number;
  count: number;
}

const VALUES_PER_SLICE = 16_384;

function* eachBucket(
  series: Regular,
  { start, step, count }: Buckets,
  figure: (from: number, to: number) => number,
): Task<Float64Array> {
  const figures = new Float64Array(count);
  const work = (first: number, last: number) => {
    for (let i = first; i < last; i++) figures[i] = figure(start + i * step, start + (i + 1) * step);
  };
  yield* inSlices(count, work, Math.ceil(VALUES_PER_SLICE / Math.max(step / series.step, 1)));
  return figures;
}

/** For each bucket, a statistic of the values whose times are in it, if at least `share` of its steps have one. */
export function inBuckets(
  series: Regular,
  buckets: Buckets,
  share: number,
  statistic: Statistic,
): Task<Float64Array> {
  const { start, step, values } = series;
  const firstFrom = (time: number) => Math.max(Math.ceil((time - start) / step), 0);
  return eachBucket(series, buckets, (from, to) =>
    ifFilled(values.subarray(firstFrom(from), firstFrom(to)), share, statistic, buckets.step / step),
  );
}

/** For each bucket, the total that rates come to. A rate holds for its whole step, which buckets may share. */
export function totalsOfRates(series: Regular, buckets: Buckets): Task<Float64Array> {
  const { start, step, values } = series;
  return eachBucket(series, buckets, (from, to) => {
    let total = NaN;
    const last = Math.min(Math.ceil((to - start) / step), values.length);
    for (let i = Math.max(Math.floor((from - start) / step), 0); i < last; i++) {
      if (Number.isNaN(values[i])) continue;
      const overlap = Math.min(start + (i + 1) * step, to) - Math.max(start + i * step, from);
      total = (Number.isNaN(total) ? 0 : total) + values[i]! * overlap;
    }
    return total;
  });
}

/** For each bucket, 1 if a step of any of the series overlaps it and has a value, and otherwise 0. */
export function* coverage(all: readonly Regular[], buckets: Buckets): Task<Uint8Array> {
  const covered = new Uint8Array(buckets.count);
  const positionOf = (time: number) => Math.max((time - buckets.start) / buckets.step, 0);
  for (const { start, step, values } of all) {
    for (let i = 0; i < values.length; i++) {
      if (Number.isNaN(values[i])) continue;
      covered.fill(
        1,
        Math.floor(positionOf(start + i * step)),
        Math.ceil(positionOf(start + (i + 1) * step)),
      );
    }
    yield;
  }
  return covered;
}
