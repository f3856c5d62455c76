import type { Point } from './points';
import { reduce } from './consolidation';

/** Interpolates at the rank p(n + 1), as Facette does. Past either end of the values, it gives that end. */
function percentileOf(sorted: number[], percent: number): number | null {
  const rank = Math.min(Math.max((percent / 100) * (sorted.length + 1), 1), sorted.length);
  const [below, above = below] = sorted.slice(Math.floor(rank) - 1);
  return below === undefined || above === undefined ? null : below + (rank % 1) * (above - below);
}

export function summarize(points: Point[], percentiles: number[]): Record<string, number | null> {
  const values = points.flatMap(([, value]) => value ?? []);
  const sorted = values.toSorted((a, b) => a - b);
  return {
    min: reduce(values, 'min'),
    max: reduce(values, 'max'),
    avg: reduce(values, 'average'),
    last: reduce(values, 'last'),
    ...Object.fromEntries(percentiles.map((percent) => [`${percent}th`, percentileOf(sorted, percent)])),
  };
}
