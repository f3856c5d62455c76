import type { Regular } from './regular';

/** The bounds of a counter, as far as they are known. */
export interface CounterRange {
  /** After this it wraps round. */
  highest?: number | undefined;
  /** From this it starts again. */
  lowest?: number | undefined;
}

function betweenNeighbours(
  values: Float64Array,
  change: (before: number, value: number) => number,
): Float64Array {
  const changes = new Float64Array(values.length).fill(NaN);
  for (let i = 1; i < values.length; i++) changes[i] = change(values[i - 1]!, values[i]!);
  return changes;
}

/** Each value less the one before it. */
export const differences = (values: Float64Array): Float64Array =>
  betweenNeighbours(values, (before, value) => value - before);

/**
 * A step with no sample of its own repeats the last one, as though the counter had stood still. This has it rise
 * evenly to the next sample instead, or where there is none yet, as it did in the step before.
 */
export function risingThroughHolds({ values, holds }: Pick<Regular, 'values' | 'holds'>): Float64Array {
  if (holds?.of !== values) return values;
  const rising = values.slice();
  for (let from = 1, to = 1; from < values.length; from = ++to) {
    while (to < values.length && holds.flags[to] === 1) to++;
    const before = rising[from - 1]!;
    const next = values[to] ?? NaN;
    const rise = Number.isNaN(next) ? before - (rising[from - 2] ?? NaN) : (next - before) / (to - from + 1);
    for (let i = from; i < to && rise >= 0; i++) rising[i] = rising[i - 1]! + rise;
  }
  return rising;
}

/** How far a counter rose in each step. A fall is a gap, unless the range explains it. So is a value out of range. */
export function increases(values: Float64Array, { highest, lowest }: CounterRange): Float64Array {
  const isValid = (value: number) => value >= (lowest ?? -Infinity) && value <= (highest ?? Infinity);
  return betweenNeighbours(values, (before, value) => {
    if (!isValid(before) || !isValid(value)) return NaN;
    if (value >= before) return value - before;
    return highest === undefined ? value - (lowest ?? NaN) : highest + 1 + value - before - (lowest ?? 0);
  });
}

/** 1 where a value differs from the last one before it, and otherwise 0, in gaps too. */
export function changeFlags(values: Float64Array): Float64Array {
  let last = NaN;
  return values.map((value) => {
    if (Number.isNaN(value)) return 0;
    const differs = !Number.isNaN(last) && value !== last;
    last = value;
    return Number(differs);
  });
}

/** The sum so far, which a gap repeats. It starts from 0 again at each position for which `restartsAt` holds. */
export function runningTotals(
  values: Float64Array,
  restartsAt: (position: number) => boolean = () => false,
): Float64Array {
  let total = 0;
  return values.map((value, position) => {
    if (restartsAt(position)) total = 0;
    if (!Number.isNaN(value)) total += value;
    return total;
  });
}

/** Gives a function that lays each column on top of those that it has had, position by position. */
export function newStack(length: number): (values: Float64Array) => Float64Array {
  const heights = new Float64Array(length);
  return (values) => values.map((value, i) => (Number.isNaN(value) ? NaN : (heights[i]! += value)));
}
