import type { NamedPoints } from '@metricat/replies';

type Points = NamedPoints['points'];

const BARS = '▁▂▃▄▅▆▇█';
const GAP = '·';
/** A mean of equal values can differ from them in its last bits. */
const ROUNDING = 1e-12;

/** The time that the sparklines of a table share, so that one moment is one column. */
export interface Axis {
  first: number;
  last: number;
  /** The shortest of the series' steps. */
  step: number;
}

const stepOf = ([first, second]: Points) => (first && second ? second[0] - first[0] : undefined);

export function axisOf(all: Points[]): Axis | undefined {
  let [first, last, step] = [Infinity, -Infinity, Infinity];
  for (const points of all) {
    first = Math.min(first, points[0]?.[0] ?? first);
    last = Math.max(last, points.at(-1)?.[0] ?? last);
    step = Math.min(step, stepOf(points) ?? step);
  }
  return first > last ? undefined : { first, last, step: step < Infinity ? step : last - first || 1 };
}

/** For each column, the mean of its values: NaN for a gap, undefined outside the series. */
function columnsOf(points: Points, axis: Axis, most: number): (number | undefined)[] {
  const span = axis.last + axis.step - axis.first;
  const width = Math.min(Math.ceil(span / axis.step), most);
  const step = stepOf(points) ?? axis.step;
  const columnAt = (time: number) => ((time - axis.first) * width) / span;
  const columns = Array.from({ length: width }, () => ({ mean: 0, count: 0, isCovered: false }));
  for (const [time, value] of points) {
    // A column takes the points that start in it, or else the one that lasts through it.
    const from = Math.floor(columnAt(time));
    for (const column of columns.slice(from, Math.max(Math.floor(columnAt(time + step)), from + 1))) {
      column.isCovered = true;
      if (value !== null) column.mean += value / ++column.count - column.mean / column.count;
    }
  }
  return columns.map(({ mean, count, isCovered }) => (count > 0 ? mean : isCovered ? NaN : undefined));
}

/** At most `most` characters, from the lowest column to the highest. */
export function sparkline(points: Points, axis: Axis, most: number): string {
  const columns = columnsOf(points, axis, most);
  const values = columns.flatMap((value) => (value === undefined || Number.isNaN(value) ? [] : value));
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const isFlat = high - low <= Math.abs(high) * ROUNDING;
  const barOf = (value: number) =>
    BARS.charAt(isFlat ? 0 : Math.round(((value - low) / (high - low)) * (BARS.length - 1)));
  return columns
    .map((value) => (value === undefined ? ' ' : Number.isNaN(value) ? GAP : barOf(value)))
    .join('');
}
