/** In seconds, with both ends included. */
export interface Period {
  start: number;
  end: number;
}

/** Times in seconds, and a value for each. NaN is a gap. Columns are shared, so none is changed once it is made. */
export interface Points {
  times: Float64Array;
  values: Float64Array;
  /** How many stored points each stands for; 1 without the column. With 0, it only carries an earlier value on. */
  weights?: Float64Array;
}

/** Points in order, each with the span of time that it covers. Spans never overlap, and what none covers is a gap. */
export interface Series extends Points {
  starts: Float64Array;
  ends: Float64Array;
  /** A sample was taken at the start of its span, and then holds. A row is about the whole of its span. */
  isSampled: boolean;
  /** Set once it has been consolidated: it then has one row for each step of its period. */
  step?: number;
}

const NONE = new Float64Array(0);

export const NO_POINTS: Series = { times: NONE, values: NONE, starts: NONE, ends: NONE, isSampled: false };

export const weightAt = ({ weights }: Points, position: number): number => (weights ? weights[position]! : 1);

/** How many stored points these stand for, gaps included. */
export const storedCount = ({ times, weights }: Points): number =>
  weights ? weights.reduce((sum, weight) => sum + weight, 0) : times.length;

export const hasValues = ({ values }: Points): boolean => values.some((value) => !Number.isNaN(value));

/** The first position from 0 to `length` at which `isPast` holds, as it does from there on. */
export function firstWhere(length: number, isPast: (position: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A row belongs to a period if its span reaches into it; a sample, if it was taken within it. */
export function positionsWithin(series: Series, { start, end }: Period): [from: number, to: number] {
  const { times, starts, ends, isSampled } = series;
  return [
    firstWhere(times.length, (i) => starts[i]! >= start || (!isSampled && ends[i]! > start)),
    firstWhere(times.length, (i) => starts[i]! >= end && times[i]! > end),
  ];
}

/** Keeps one point from before the period too, which says whether it begins with a held value or in a gap. */
export function clip(series: Series, period: Period): Series {
  const [first, to] = positionsWithin(series, period);
  const from = Math.max(first - 1, 0);
  if (first === to && !(to > 0 && series.ends[from]! > period.start)) return NO_POINTS;
  const part = (column: Float64Array) => column.subarray(from, to);
  return {
    ...series,
    times: part(series.times),
    values: part(series.values),
    starts: part(series.starts),
    ends: part(series.ends),
    weights: series.weights && part(series.weights),
  };
}

/** Whether some moment of the period has no value. */
export function hasGap({ starts, ends, values }: Series, { start, end }: Period): boolean {
  let coveredUntil = start;
  for (let i = 0; i < values.length && starts[i]! <= end; i++) {
    if (ends[i]! <= start) continue;
    if (starts[i]! > coveredUntil || Number.isNaN(values[i])) return true;
    coveredUntil = ends[i]!;
  }
  return coveredUntil < end;
}

/** For a series from outside: whether its spans are in order, each round its stamp, and its weights are counts. */
export const isSound = (series: Series): boolean =>
  series.times.every(
    (time, i) =>
      (series.ends[i - 1] ?? -Infinity) <= series.starts[i]! &&
      series.starts[i]! <= time &&
      time <= series.ends[i]! &&
      weightAt(series, i) >= 0,
  );
