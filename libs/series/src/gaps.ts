/** Calls `fill` for each run of at most `longest` gaps that follows a value. `to` is the position after the run. */
function withRunsFilled(
  values: Float64Array,
  longest: number,
  fill: (filled: Float64Array, from: number, to: number) => void,
): Float64Array {
  const filled = values.slice();
  let from = 0;
  for (let to = 0; to <= values.length; to++) {
    if (Number.isNaN(values[to])) continue;
    if (from > 0 && to > from && to - from <= longest) fill(filled, from, to);
    from = to + 1;
  }
  return filled;
}

/** Each run of at most `longest` gaps repeats the value before it. */
export const carriedForward = (values: Float64Array, longest: number): Float64Array =>
  withRunsFilled(values, longest, (filled, from, to) => filled.fill(values[from - 1]!, from, to));

/** Each run of at most `longest` gaps becomes a straight line between the values on its two sides. */
export const interpolated = (values: Float64Array, longest: number): Float64Array =>
  withRunsFilled(values, longest, (filled, from, to) => {
    const [before, after] = [values[from - 1]!, values[to] ?? NaN];
    for (let i = from; i < to; i++)
      filled[i] = before + ((i - from + 1) * (after - before)) / (to - from + 1);
  });

/** Moved to later positions, or with a negative number to earlier ones. Gaps come in at the other end. */
export const delayed = (values: Float64Array, positions: number): Float64Array =>
  values.map((_, i) => values[i - positions] ?? NaN);
