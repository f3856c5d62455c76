import type { Consolidation, Point } from '@metricat/connectors';
import type { Period } from './points-request';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

const FUNCTIONS: Record<Consolidation, (values: number[]) => number | undefined> = {
  average: (values) => sum(values) / values.length,
  first: (values) => values[0],
  last: (values) => values.at(-1),
  max: (values) => values.reduce((a, b) => Math.max(a, b)),
  min: (values) => values.reduce((a, b) => Math.min(a, b)),
  sum,
};

/** Gaps are left out, and only gaps make a gap. */
export function reduce(values: (number | null | undefined)[], how: Consolidation): number | null {
  const known = values.filter((value) => typeof value === 'number');
  return known.length > 0 ? (FUNCTIONS[how](known) ?? null) : null;
}

/** The shortest step, in whole seconds, with which the period has no more points than its sample. */
export const stepFor = ({ start, end, sample }: Period): number => Math.ceil((end - start) / sample);

/** Those within the period, in order, with one point for each time. */
export function tidy(points: Point[], { start, end }: Period, how: Consolidation): Point[] {
  const valuesByTime = new Map<number, (number | null)[]>();
  for (const [time, value] of points
    .filter(([time]) => time >= start && time <= end)
    .sort(([a], [b]) => a - b))
    if (!valuesByTime.get(time)?.push(value)) valuesByTime.set(time, [value]);
  return Array.from(valuesByTime, ([time, values]) => [time, reduce(values, how)]);
}

/** The median time between points; 0 if there are too few to tell. */
function spacingOf(points: Point[]): number {
  const spacings = points.slice(1).map(([time], position) => time - (points[position]?.[0] ?? time));
  return Math.round(spacings.sort((a, b) => a - b)[(spacings.length - 1) >> 1] ?? 0);
}

/** On a step finer than one of them has, the series would fall into different buckets, and not add up. */
export const commonStep = (series: Point[][], period: Period): number =>
  Math.max(stepFor(period), ...series.map(spacingOf));

/** One point for each step from the start. A point at the very end joins the last one if the sample is full. */
export function consolidate(
  points: Point[],
  { start, end, sample }: Period,
  step: number,
  how: Consolidation,
): Point[] {
  const count = Math.min(Math.floor((end - start) / step) + 1, sample);
  const buckets = Array.from({ length: count }, (): (number | null)[] => []);
  for (const [time, value] of points)
    buckets[Math.min(Math.floor((time - start) / step), count - 1)]?.push(value);
  return buckets.map((values, position) => [start + position * step, reduce(values, how)]);
}

/** Of series that have been consolidated alike. */
export const combine = (series: Point[][], how: Consolidation): Point[] =>
  (series[0] ?? []).map(([time], position) => [
    time,
    reduce(
      series.map((points) => points[position]?.[1]),
      how,
    ),
  ]);
