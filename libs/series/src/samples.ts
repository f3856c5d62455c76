import { inSlices, type Task } from '@metricat/base';
import { inOrder } from './order';
import { type Points, type Series, weightAt } from './series';

/** A sample that is this many spacings after the one before is no longer late: one is missing. */
const SPACINGS_TO_A_GAP = 1.5;
/** The spacing on one side of a sample is the median of this many intervals, so two holes in it do no harm. */
const NEIGHBOURS = 5;
/** It takes three samples to tell a rhythm from a few events. */
const FEWEST_WITH_A_SPACING = 3;
/** The span of an event: shorter than any store's resolution, and exact when added to a time. */
export const INSTANT = 2 ** -16;

export interface SamplingOptions {
  /** The time up to which the store was asked. A sample that is only late by then is not missing. */
  until: number;
  /** Each point stands for the samples, as many as its weight, of a step of this length that the store consolidated. */
  groupedBy?: number;
}

const nearby = new Float64Array(NEIGHBOURS);

/** Of the intervals that start at the positions from `from` to below `to`; 0 if there are none. */
function medianSpacing(points: Points, from: number, to: number): number {
  const { times } = points;
  let count = 0;
  for (let i = Math.max(from, 0); i < Math.min(to, times.length - 1); i++) {
    const spacing = (times[i + 1]! - times[i]!) / weightAt(points, i);
    let position = count++;
    for (; position > 0 && nearby[position - 1]! > spacing; position--)
      nearby[position] = nearby[position - 1]!;
    nearby[position] = spacing;
  }
  return count > 0 ? nearby[(count - 1) >> 1]! : 0;
}

/** The same as comparing with the median, where most of the earlier intervals are long enough to settle it. */
function isPlainlyOnTime(times: Float64Array, i: number): boolean {
  if (i < 3) return false;
  const shortest = Math.min(
    times[i]! - times[i - 1]!,
    times[i - 1]! - times[i - 2]!,
    times[i - 2]! - times[i - 3]!,
  );
  return times[i + 1]! - times[i]! <= SPACINGS_TO_A_GAP * shortest;
}

/** A longer interval is no gap if the samples after it keep that pace. */
function endOfHold(points: Points, i: number, { until, groupedBy = 0 }: SamplingOptions): number {
  const time = points.times[i]!;
  const next = points.times[i + 1];
  const before = medianSpacing(points, i - NEIGHBOURS, i);
  const after = medianSpacing(points, i + 1, i + 1 + NEIGHBOURS);
  const due = time + Math.max(before || after, groupedBy);
  // A group's samples can be anywhere in its step.
  const isOnTime = (next ?? until) - time - groupedBy <= SPACINGS_TO_A_GAP * Math.max(before, after);
  return isOnTime ? (next ?? Math.max(due, until + INSTANT)) : Math.min(due, next ?? due);
}

function* endsOfDistinct(points: Points, options: SamplingOptions): Task<Float64Array> {
  const { times, weights } = points;
  const ends = new Float64Array(times.length);
  if (times.length < FEWEST_WITH_A_SPACING)
    return times.map((time, i) => Math.min(time + (options.groupedBy ?? INSTANT), times[i + 1] ?? Infinity));
  yield* inSlices(times.length, (from, to) => {
    for (let i = from; i < to; i++)
      ends[i] =
        !weights && i + 1 < times.length && isPlainlyOnTime(times, i)
          ? times[i + 1]!
          : endOfHold(points, i, options);
  });
  return ends;
}

function hasRepeats(times: Float64Array): boolean {
  for (let i = 1; i < times.length; i++) if (times[i] === times[i - 1]) return true;
  return false;
}

/** Of samples with one time, the last holds, and they count as one for the spacing. */
function* endsOf(points: Points, options: SamplingOptions): Task<Float64Array> {
  const { times, values } = points;
  if (!hasRepeats(times)) return yield* endsOfDistinct(points, options);
  const distinct = times.filter((time, i) => time !== times[i + 1]);
  const ends = yield* endsOfDistinct({ times: distinct, values }, options);
  let next = 0;
  return times.map((time, i) => (time === times[i + 1] ? time : ends[next++]!));
}

/**
 * For a store with no fixed step. A sample holds until the next one is due, as judged by the spacing
 * nearby, so the points should reach some way past both ends of the period.
 */
export function* fromSamples(unordered: Points, options: SamplingOptions): Task<Series> {
  const points = inOrder(unordered);
  return { ...points, starts: points.times, ends: yield* endsOf(points, options), isSampled: true };
}
