import { inSlices, type Task } from '@metricat/base';
import type { Grid } from './grid';
import { progression } from './progression';
import { type Consolidation, reduce, Reduction } from './reduction';
import { firstWhere, positionsWithin, type Series, weightAt } from './series';

/** A sample counts in the step in which it was taken; a row in the one that has its middle, or the earlier of two. */
function stepOf({ starts, ends, isSampled }: Series, i: number, { start, end, step, count }: Grid): number {
  const from = Math.max(starts[i]!, start) - start;
  const to = Math.min(ends[i]!, end) - start;
  const position = isSampled || to <= from ? Math.floor(from / step) : Math.ceil((from + to) / 2 / step) - 1;
  return Math.min(position, count - 1);
}

/** For a step with no value of its own: that of a sample which holds all through it, or of the row over its middle. */
function heldValue({ starts, ends, values, isSampled }: Series, from: number, to: number): number {
  const moment = isSampled ? to : (from + to) / 2;
  const isEmpty = from === to;
  const i = firstWhere(starts.length, (n) => (isEmpty ? starts[n]! > moment : starts[n]! >= moment)) - 1;
  if (i < 0) return NaN;
  // A step with no length has only its moment, and a hold that ends at it leaves it bare.
  return (isEmpty && isSampled ? ends[i]! > moment : ends[i]! >= moment) ? values[i]! : NaN;
}

/**
 * One row for each step of the grid. Each point counts in exactly one, so a maximum or a total is the
 * same on any grid. The result keeps its weights, and can be consolidated again on a multiple of its step.
 */
export function* consolidate(series: Series, grid: Grid, how: Consolidation): Task<Series> {
  const { start, end, step, count } = grid;
  if (series.step === step) return series;
  const times = progression(start, step, count);
  const ends = progression(start + step, step, count).with(-1, end);
  const values = new Float64Array(count).fill(NaN);
  const weights = new Float64Array(count);

  const reduction = new Reduction(how);
  let current = 0;
  function closeStep(): void {
    weights[current] = reduction.weight;
    values[current] = reduction.take();
  }
  const [first, last] = positionsWithin(series, grid);
  yield* inSlices(last - first, (from, to) => {
    for (let i = first + from; i < first + to; i++) {
      const position = stepOf(series, i, grid);
      if (position !== current) closeStep();
      current = position;
      reduction.add(series.values[i]!, weightAt(series, i));
    }
  });
  closeStep();

  // A held value is not stored twice, so it has no place in a total. Nor may one from before the period set its extreme.
  const extreme = how === 'max' || how === 'min' ? reduce(values, how) : NaN;
  for (let n = 0; n < count && how !== 'sum'; n++) {
    if (weights[n] !== 0) continue;
    const held = heldValue(series, times[n]!, ends[n]!);
    values[n] = (how === 'max' ? held > extreme : held < extreme) ? extreme : held;
  }
  return { times, values, weights, starts: times, ends, isSampled: false, step };
}
