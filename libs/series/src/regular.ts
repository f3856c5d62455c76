import type { Task } from '@metricat/base';
import { consolidate } from './consolidate';
import type { Consolidation } from './reduction';
import type { Period, Series } from './series';
import { INSTANT } from './samples';

/** One value for each step from `start` on. */
export interface Regular {
  start: number;
  step: number;
  values: Float64Array;
}

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
/** Steps that people choose. They have small common multiples, so series on them combine well. */
const ROUND_STEPS = [
  ...[1, 2, 5, 10, 15, 20, 30],
  ...[1, 2, 5, 10, 15, 20, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 3, 4, 6, 12].map((hours) => hours * HOUR),
];
/** A spacing this close to a round step is that step, with jitter. */
const JITTER = 0.1;
/** This many spans, from all over a series, tell the usual one. */
const MOST_SPANS = 31;

export const roundStepFrom = (seconds: number): number =>
  ROUND_STEPS.find((step) => step >= seconds) ?? Math.ceil(seconds / DAY) * DAY;

/** The step that suits a series: that of its rows, or the usual spacing of its samples. Undefined for a few events. */
export function naturalStep({ starts, ends, isSampled, step }: Series): number | undefined {
  if (step !== undefined) return roundStepFrom(step);
  const firstSpan = ends[0]! - starts[0]!;
  if (!isSampled && firstSpan >= 1 && ends.at(-1)! - starts[0]! === starts.length * firstSpan)
    return firstSpan;
  const stride = Math.ceil(starts.length / MOST_SPANS);
  const spans: number[] = [];
  for (let i = 0; i < starts.length; i += stride)
    if (ends[i]! - starts[i]! > INSTANT) spans.push(ends[i]! - starts[i]!);
  const usual = spans.sort((a, b) => a - b)[(spans.length - 1) >> 1];
  if (usual === undefined) return undefined;
  const round = ROUND_STEPS.find((candidate) => Math.abs(candidate - usual) <= JITTER * candidate);
  return (isSampled ? round : undefined) ?? Math.max(Math.round(usual), 1);
}

function isOnSteps({ starts, ends, isSampled }: Series, step: number): boolean {
  if (isSampled || starts.length === 0) return false;
  for (let i = 0, time = starts[0]!; i < starts.length; i++)
    if (starts[i] !== time || ends[i] !== (time += step)) return false;
  return true;
}

/**
 * The steps that begin after the period's start, up to its end, or if none does, the one that holds it. They are
 * at multiples of the step, unless the series has rows of just that length elsewhere.
 */
export function* regularized(
  series: Series,
  period: Period,
  step: number,
  how: Consolidation,
): Task<Regular> {
  const isAsStored = isOnSteps(series, step);
  const phase = isAsStored ? series.starts[0]! % step : 0;
  const stepAt = (time: number) => Math.floor((time - phase) / step) * step + phase;
  const last = stepAt(period.end);
  const start = Math.min(stepAt(period.start) + step, last);
  const count = (last - start) / step + 1;
  if (!isAsStored) {
    const grid = { start, end: period.end, step, count };
    return { start, step, values: (yield* consolidate({ ...series, step: undefined }, grid, how)).values };
  }
  const offset = (series.starts[0]! - start) / step;
  const stored = series.values.subarray(Math.max(-offset, 0), Math.max(count - offset, 0));
  if (stored.length === count) return { start, step, values: stored };
  const values = new Float64Array(count).fill(NaN);
  if (stored.length > 0) values.set(stored, Math.max(offset, 0));
  return { start, step, values };
}
