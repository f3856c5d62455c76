import type { Task } from '@metricat/base';
import { movingDeviation, movingMedian } from './moving-spread';
import type { STATISTICS } from './statistics';

/** What each way of merging two values starts from, and takes a gap for. */
const NEUTRAL = { sum: 0, product: 1, min: Infinity, max: -Infinity, first: NaN, last: NaN };

type Merge = keyof typeof NEUTRAL;

function merged(how: Merge, earlier: number, later: number): number {
  if (how === 'sum') return earlier + later;
  if (how === 'min') return Math.min(earlier, later);
  if (how === 'max') return Math.max(earlier, later);
  if (how === 'product') return earlier * later;
  if (how === 'first') return Number.isNaN(earlier) ? later : earlier;
  return Number.isNaN(later) ? earlier : later;
}

/**
 * Cut into blocks as long as the window, each window is the tail of one block and the head of the next. So it takes two
 * passes whatever its size, and nothing is ever subtracted: a huge value leaves no rounding error behind.
 */
function mergeWindows(values: Float64Array, size: number, how: Merge): Float64Array {
  const figures = new Float64Array(values.length);
  const neutral = NEUTRAL[how];
  for (let block = 0; block < values.length; block += size) {
    const end = Math.min(block + size, values.length);
    let head = neutral;
    for (let i = block; i < end; i++) {
      if (!Number.isNaN(values[i])) head = merged(how, head, values[i]!);
      figures[i] = head;
    }
    if (block === 0) continue;
    let tail = neutral;
    for (let i = block - 1; i > block - size; i--) {
      if (!Number.isNaN(values[i])) tail = merged(how, values[i]!, tail);
      if (i + size - 1 < end) figures[i + size - 1] = merged(how, tail, figures[i + size - 1]!);
    }
  }
  return figures;
}

export type MovingStatistic = Exclude<keyof typeof STATISTICS, 'averageWithZeros'>;

function* figuresOf(values: Float64Array, size: number, statistic: MovingStatistic): Task<Float64Array> {
  switch (statistic) {
    case 'median':
      return yield* movingMedian(values, size);
    case 'deviation':
      return movingDeviation(values, size);
    case 'average':
      return mergeWindows(values, size, 'sum');
    case 'count':
      return mergeWindows(
        values.map((value) => (Number.isNaN(value) ? 0 : 1)),
        size,
        'sum',
      );
    case 'range': {
      const lowest = mergeWindows(values, size, 'min');
      return mergeWindows(values, size, 'max').map((highest, i) => highest - lowest[i]!);
    }
    case 'difference': {
      const sums = mergeWindows(values, size, 'sum');
      return mergeWindows(values, size, 'first').map((first, i) => first - (sums[i]! - first));
    }
    default:
      return mergeWindows(values, size, statistic);
  }
}

function finish(
  figures: Float64Array,
  values: Float64Array,
  size: number,
  share: number,
  isMean: boolean,
): void {
  let found = 0;
  for (let i = 0; i < values.length; i++) {
    if (!Number.isNaN(values[i])) found++;
    if (i >= size && !Number.isNaN(values[i - size])) found--;
    if (found === 0 || (share > 0 && found / size < share)) figures[i] = NaN;
    else if (isMean) figures[i]! /= found;
  }
}

/**
 * For each position, a figure for the `size` positions that end with it. Gaps are left out. A window is a gap unless
 * there is a value, and at least `share` of its positions have one.
 */
export function* moving(
  values: Float64Array,
  size: number,
  statistic: MovingStatistic,
  share = 0,
): Task<Float64Array> {
  if (size < 1) return new Float64Array(values.length).fill(NaN);
  const figures = yield* figuresOf(values, size, statistic);
  finish(figures, values, size, share, statistic === 'average');
  return figures;
}

/** Each value moves the average, which begins as `initial`, by `weight` of the way to itself. A gap stays one. */
export function exponentialAverage(values: Float64Array, weight: number, initial: number): Float64Array {
  let average = initial;
  return values.map((value) =>
    Number.isNaN(value) ? NaN : (average = weight * value + (1 - weight) * average),
  );
}
