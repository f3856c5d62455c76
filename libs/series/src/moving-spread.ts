import { inSlices, type Task } from '@metricat/base';
import { sortedValues } from './statistics';

/** Some of a known set of values, as a Fenwick tree of counts by rank: each operation takes logarithmic time. */
class RankedValues {
  private size = 0;
  private readonly counts: Int32Array;

  constructor(private readonly sorted: Float64Array) {
    this.counts = new Int32Array(sorted.length + 1);
  }

  /** Puts a value in, or takes it out. Gaps are ignored. */
  count(value: number, change: 1 | -1): void {
    if (Number.isNaN(value)) return;
    this.size += change;
    for (let node = this.rankOf(value) + 1; node < this.counts.length; node += node & -node)
      this.counts[node]! += change;
  }

  median(): number {
    return this.size > 0 ? (this.nth((this.size - 1) >> 1) + this.nth(this.size >> 1)) / 2 : NaN;
  }

  private rankOf(value: number): number {
    let low = 0;
    let high = this.sorted.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.sorted[middle]! < value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private nth(n: number): number {
    let rank = 0;
    for (let stride = 1 << (31 - Math.clz32(this.sorted.length)); stride > 0; stride >>= 1) {
      if (rank + stride >= this.counts.length || this.counts[rank + stride]! > n) continue;
      rank += stride;
      n -= this.counts[rank]!;
    }
    return this.sorted[rank]!;
  }
}

export function* movingMedian(values: Float64Array, size: number): Task<Float64Array> {
  const window = new RankedValues(sortedValues(values));
  const medians = new Float64Array(values.length);
  yield* inSlices(values.length, (from, to) => {
    for (let i = from; i < to; i++) {
      window.count(values[i]!, 1);
      if (i >= size) window.count(values[i - size]!, -1);
      medians[i] = window.median();
    }
  });
  return medians;
}

/** Welford's method, which stays exact for values that are far larger than their spread. */
class Moments {
  count = 0;
  mean = 0;
  /** The sum of the squared distances from the mean. */
  squares = 0;

  add(value: number): void {
    if (Number.isNaN(value)) return;
    const distance = value - this.mean;
    this.mean += distance / ++this.count;
    this.squares += distance * (value - this.mean);
  }

  /** Of these values together with others, which have the given moments. */
  deviationWith(count: number, mean: number, squares: number): number {
    const total = this.count + count;
    const between = this.count * count > 0 ? ((this.mean - mean) ** 2 * this.count * count) / total : 0;
    return Math.sqrt((this.squares + squares + between) / total);
  }
}

/** Each window is the tail of one block of `size` values and the head of the next, so nothing is ever subtracted. */
export function movingDeviation(values: Float64Array, size: number): Float64Array {
  const deviations = new Float64Array(values.length);
  const column = () => new Float64Array(Math.min(size, values.length) + 1);
  const [counts, means, squares] = [column(), column(), column()];
  for (let block = 0; block < values.length; block += size) {
    const [tail, head] = [new Moments(), new Moments()];
    for (let offset = size - 1; block > 0 && offset > 0; offset--) {
      tail.add(values[block - size + offset]!);
      counts[offset] = tail.count;
      means[offset] = tail.mean;
      squares[offset] = tail.squares;
    }
    for (let offset = 1; offset <= size && block + offset <= values.length; offset++) {
      head.add(values[block + offset - 1]!);
      deviations[block + offset - 1] = head.deviationWith(counts[offset]!, means[offset]!, squares[offset]!);
    }
  }
  return deviations;
}
