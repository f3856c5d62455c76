import { reduce } from './reduction';
import { sortedValues } from './statistics';

/** Interpolates at the rank p(n + 1), as Facette does. Past either end of the values, it gives that end. */
function percentileOf(sorted: Float64Array, percent: number): number {
  const rank = Math.min(Math.max((percent / 100) * (sorted.length + 1), 1), sorted.length);
  const below = sorted[Math.floor(rank) - 1] ?? NaN;
  return below + (rank % 1) * ((sorted[Math.floor(rank)] ?? below) - below);
}

/** Each figure is NaN if there is no value. */
export function summarize(values: Float64Array, percentiles: number[]): Record<string, number> {
  const sorted = percentiles.length > 0 ? sortedValues(values) : values;
  return {
    min: reduce(values, 'min'),
    max: reduce(values, 'max'),
    avg: reduce(values, 'average'),
    last: reduce(values, 'last'),
    ...Object.fromEntries(percentiles.map((percent) => [`${percent}th`, percentileOf(sorted, percent)])),
  };
}
