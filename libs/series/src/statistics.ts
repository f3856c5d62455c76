import { reduce } from './reduction';

function known(values: Float64Array): Float64Array {
  const kept = new Float64Array(values.length);
  let length = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) kept[length++] = values[i]!;
  return kept.subarray(0, length);
}

export const sortedValues = (values: Float64Array): Float64Array => known(values).sort();

function count(values: Float64Array): number {
  let found = 0;
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) found++;
  return found;
}

function median(values: Float64Array): number {
  const sorted = sortedValues(values);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

/** Of the values as a whole population. */
function deviation(values: Float64Array): number {
  const mean = reduce(values, 'average');
  return Math.sqrt(
    reduce(
      values.map((value) => (value - mean) ** 2),
      'average',
    ),
  );
}

/** One figure for many values. Gaps are left out, unless it says otherwise; with only gaps, most give a gap. */
export const STATISTICS = {
  average: (values) => reduce(values, 'average'),
  first: (values) => reduce(values, 'first'),
  last: (values) => reduce(values, 'last'),
  max: (values) => reduce(values, 'max'),
  min: (values) => reduce(values, 'min'),
  sum: (values) => reduce(values, 'sum'),
  count,
  median,
  deviation,
  range: (values) => reduce(values, 'max') - reduce(values, 'min'),
  /** The first value, less all the others. */
  difference: (values) => (count(values) > 0 ? known(values).reduce((rest, value) => rest - value) : NaN),
  /** Any gap makes it a gap. */
  product: (values) => (values.length > 0 ? values.reduce((product, value) => product * value) : NaN),
  /** Gaps count as 0. */
  averageWithZeros: (values) => (count(values) > 0 ? reduce(values, 'sum') : 0) / values.length,
} satisfies Record<string, (values: Float64Array) => number>;

export type Statistic = (values: Float64Array) => number;

/** A gap unless there is a value, and at least this share of `size` positions have one. */
export function ifFilled(
  values: Float64Array,
  share: number,
  statistic: Statistic,
  size = values.length,
): number {
  const found = count(values);
  return found > 0 && found / size >= share ? statistic(values) : NaN;
}

/** One figure for each run of `size` values. The last run may be shorter, and then counts as partly empty. */
export function inRunsOf(
  values: Float64Array,
  size: number,
  share: number,
  statistic: Statistic,
): Float64Array {
  return new Float64Array(Math.ceil(values.length / size)).map((_, run) =>
    ifFilled(values.subarray(run * size, (run + 1) * size), share, statistic, size),
  );
}
