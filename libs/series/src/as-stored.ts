import { Column } from './column';
import { type Consolidation, Reduction } from './reduction';
import { INSTANT } from './samples';
import { type Period, type Points, positionsWithin, type Series, storedCount, weightAt } from './series';

/** The points that are missing in a gap: `count` of them, `spacing` apart from `first` on. */
interface Missing {
  first: number;
  spacing: number;
  count: number;
}

/** A store of samples does not say where it has none, so the pace of the first is carried back to the start. */
function missingAtStart({ starts, ends, isSampled }: Series, { start }: Period): Missing | undefined {
  if (!isSampled) return undefined;
  const i = starts.findIndex((time, n) => ends[n]! > time);
  const spacing = i < 0 ? 0 : ends[i]! - starts[i]!;
  const count = spacing > INSTANT ? Math.floor((starts[0]! - start) / spacing) : 0;
  return count > 0 ? { first: starts[0]! - count * spacing, spacing, count } : undefined;
}

function missingAfter(
  { times, starts, ends, isSampled }: Series,
  i: number,
  { start, end }: Period,
): Missing | undefined {
  // A sample that was due at the very end belongs to the period.
  const isOpenEnded = isSampled && i + 1 === starts.length;
  const gap = (starts[i + 1] ?? end) - ends[i]!;
  if (isOpenEnded ? gap < 0 : gap <= 0) return undefined;
  const [length, previous] = [ends[i]! - starts[i]!, i > 0 ? ends[i - 1]! - starts[i - 1]! : 0];
  // Stitching may have cut the last span before a gap short.
  const spacing = length < previous / 2 ? previous : length;
  if (spacing <= INSTANT) return undefined;
  const due = ends[i]! + (times[i] === ends[i] ? spacing : 0);
  const beforeStart = Math.max(Math.ceil((start - due) / spacing), 0);
  const count =
    (isOpenEnded ? Math.floor((end - due) / spacing) + 1 : Math.ceil(gap / spacing - 0.5)) - beforeStart;
  return count > 0 ? { first: due + beforeStart * spacing, spacing, count } : undefined;
}

/** Each gap gets a NaN for each missing point, or if those are more than `mostEach`, for its first and last. */
function list(series: Series, period: Period, how: Consolidation, mostEach: number): Points {
  const [times, values] = [new Column(series.times.length), new Column(series.times.length)];
  const stampOf = (time: number) => Math.min(Math.max(time, period.start), period.end);
  let lastStamp = -Infinity;
  function add(stamp: number, value: number): void {
    times.push((lastStamp = stamp));
    values.push(value);
  }
  /** Where stitched series are stamped in different ways, a missing point may fall on the far side of its neighbour. */
  function listMissing(missing: Missing | undefined, next: number | undefined): void {
    for (let n = 0; missing && n < missing.count; n += missing.count > mostEach ? missing.count - 1 : 1) {
      const stamp = stampOf(Math.round((missing.first + n * missing.spacing) * 1000) / 1000);
      if (stamp > lastStamp && (next === undefined || stamp < stampOf(next))) add(stamp, NaN);
    }
  }

  listMissing(missingAtStart(series, period), series.times[0]);
  const reduction = new Reduction(how);
  const [first, last] = positionsWithin(series, period);
  let hasPoint = false;
  for (let i = 0; i < last; i++) {
    if (i >= first && weightAt(series, i) > 0) {
      reduction.add(series.values[i]!, weightAt(series, i));
      hasPoint = true;
    }
    const stamp = stampOf(series.times[i]!);
    if (hasPoint && (i + 1 === last || stampOf(series.times[i + 1]!) !== stamp)) {
      add(stamp, reduction.take());
      hasPoint = false;
    }
    listMissing(missingAfter(series, i, period), series.times[i + 1]);
  }
  return { times: times.finish(), values: values.finish() };
}

/**
 * The points of a clipped series with their own stamps, held within the period, and with NaN in its gaps.
 * Points of one time become one. Undefined if they are more than `most`, or have been consolidated.
 */
export function asStored(
  series: Series,
  period: Period,
  how: Consolidation,
  most: number,
): Points | undefined {
  // Clipping leaves one point from before the period.
  if (series.step !== undefined || storedCount(series) > most + 1) return undefined;
  let missing = missingAtStart(series, period)?.count ?? 0;
  for (let i = 0; i < series.times.length; i++) missing += missingAfter(series, i, period)?.count ?? 0;
  for (const mostEach of missing <= most ? [Infinity, 2] : [2]) {
    const points = list(series, period, how, mostEach);
    if (points.times.length <= most) return points;
  }
  return undefined;
}
