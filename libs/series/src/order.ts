import type { Points } from './series';

function isAscending(times: Float64Array): boolean {
  for (let i = 1; i < times.length; i++) if (times[i]! < times[i - 1]!) return false;
  return true;
}

/** Gives a function that puts any column in the order of these times. Equal times keep their order. */
export function sorterBy(times: Float64Array): (column: Float64Array) => Float64Array {
  if (isAscending(times)) return (column) => column;
  const order = Array.from(times.keys()).sort((a, b) => times[a]! - times[b]!);
  return (column) => column.map((_, i) => column[order[i]!]!);
}

export function inOrder({ times, values, weights }: Points): Points {
  const sort = sorterBy(times);
  return { times: sort(times), values: sort(values), weights: weights && sort(weights) };
}

export function joinColumns(columns: Float64Array[]): Float64Array {
  const joined = new Float64Array(columns.reduce((length, column) => length + column.length, 0));
  columns.reduce((position, column) => (joined.set(column, position), position + column.length), 0);
  return joined;
}

/** The pieces of one series, end to end. */
export function concatenate(pieces: Points[]): Points {
  const filled = pieces.filter(({ times }) => times.length > 0);
  if (filled.length === 1) return filled[0]!;
  return {
    times: joinColumns(filled.map(({ times }) => times)),
    values: joinColumns(filled.map(({ values }) => values)),
    weights: filled.some(({ weights }) => weights)
      ? joinColumns(filled.map(({ times, weights }) => weights ?? new Float64Array(times.length).fill(1)))
      : undefined,
  };
}
