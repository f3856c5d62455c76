/** A longer one is not worth the memory that keeping it takes. */
const LONGEST_KEPT = 100_000;
const MOST_KEPT = 4;

const recent: Float64Array[] = [];

/** `count` times from `first` on. Series that are read together mostly have the same, and then share one column. */
export function progression(first: number, step: number, count: number): Float64Array {
  const known = recent.find(
    (times) => times.length === count && times[0] === first && times[1] === first + step,
  );
  if (known) return known;
  const times = new Float64Array(count);
  for (let n = 0; n < count; n++) times[n] = first + n * step;
  if (count <= LONGEST_KEPT && recent.unshift(times) > MOST_KEPT) recent.pop();
  return times;
}
