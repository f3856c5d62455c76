import type { Consolidation, Period, Point } from './points';

/** Points that are further apart than this many spacings have a gap between them. */
const SPACINGS_TO_A_GAP = 1.5;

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

/** The usual time between points; 0 if they have none, as a few events do not. */
function spacingOf(points: Point[]): number {
  const spacings = points.slice(1).map(([time], position) => time - (points[position]?.[0] ?? time));
  const median = spacings.sort((a, b) => a - b)[(spacings.length - 1) >> 1] ?? 0;
  const regular = spacings.filter((spacing) => Math.abs(spacing - median) <= median / 4).length;
  return regular >= 2 && regular > spacings.length / 2 ? Math.round(median) : 0;
}

/** On a step finer than one of them has, the series would fall into different buckets, and not add up. */
export const commonStep = (series: Point[][], period: Period): number =>
  Math.max(stepFor(period), ...series.map(spacingOf));

/** Of tidy points: one for each step from the start. A point at the very end joins the last one if the sample is full. */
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

  // Jitter, or the end of the period, can leave a step without a point although none is missing. It
  // then takes its neighbour's value, or a sum of several series would dip there.
  const reach = how === 'sum' ? 0 : SPACINGS_TO_A_GAP * spacingOf(points);
  let passed = 0;
  return buckets.map((values, position) => {
    const [before, after] = [points[passed - 1], points[passed]];
    passed += values.length;
    const isBridged = values.length === 0 && (after?.[0] ?? end) - (before?.[0] ?? start) <= reach;
    return [start + position * step, isBridged ? ((before ?? after)?.[1] ?? null) : reduce(values, how)];
  });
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
