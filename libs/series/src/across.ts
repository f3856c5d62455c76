import { inSlices, type Task } from '@metricat/base';
import { ifFilled, type Statistic, STATISTICS } from './statistics';

const VALUES_PER_SLICE = 65_536;

function addTo(sums: Float64Array, counts: Uint32Array, column: Float64Array): void {
  for (let i = 0; i < column.length; i++) {
    const value = column[i]!;
    if (Number.isNaN(value)) continue;
    sums[i]! += value;
    counts[i]!++;
  }
}

function finish(sums: Float64Array, counts: Uint32Array, size: number, share: number, isMean: boolean): void {
  for (let i = 0; i < sums.length; i++) {
    const count = counts[i]!;
    if (count === 0 || count / size < share) sums[i] = NaN;
    else if (isMean) sums[i]! /= count;
  }
}

/** Sums and means are by far the most common, and several times faster when each column is read straight through. */
function* addUp(columns: Float64Array[], length: number, share: number, isMean: boolean): Task<Float64Array> {
  const [sums, counts] = [new Float64Array(length), new Uint32Array(length)];
  const work = (from: number, to: number) => {
    for (const column of columns.slice(from, to)) addTo(sums, counts, column);
  };
  yield* inSlices(columns.length, work, Math.ceil(VALUES_PER_SLICE / length));
  finish(sums, counts, columns.length, share, isMean);
  return sums;
}

/** One figure for each position of columns of one length; a gap where less than `share` of them have a value. */
export function* across(columns: Float64Array[], statistic: Statistic, share = 0): Task<Float64Array> {
  const length = columns[0]?.length ?? 0;
  if (statistic === STATISTICS.sum || statistic === STATISTICS.average)
    return yield* addUp(columns, length, share, statistic === STATISTICS.average);
  const [figures, row] = [new Float64Array(length), new Float64Array(columns.length)];
  const work = (from: number, to: number) => {
    for (let position = from; position < to; position++) {
      for (let i = 0; i < row.length; i++) row[i] = columns[i]![position]!;
      figures[position] = ifFilled(row, share, statistic);
    }
  };
  yield* inSlices(length, work, Math.ceil(VALUES_PER_SLICE / 16 / columns.length));
  return figures;
}

/** `length` positions, with the values from `offset` on, and gaps round them. */
export function placedAt(values: Float64Array, offset: number, length: number): Float64Array {
  if (offset === 0 && values.length >= length)
    return values.length > length ? values.subarray(0, length) : values;
  const placed = new Float64Array(length).fill(NaN);
  if (offset < length) placed.set(values.subarray(0, length - offset), offset);
  return placed;
}
