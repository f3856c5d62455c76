import { compareCodePoints, inSlices, type Task } from '@metricat/base';
import { idRange } from '@metricat/catalog';
import { collect, filtered } from './stream';

const STEPS_PER_SLICE = 2048;

/** The numbers below `count`, in order. A stable merge sort, which has little to do where they are in order already. */
export function* orderOf(count: number, compare: (a: number, b: number) => number): Task<Uint32Array> {
  const order = idRange(0, count);
  const spare = new Uint32Array(count);
  let [left, leftEnd, right, rightEnd, written] = [0, 0, 0, 0, 0];

  /** Says whether it is done. What is left of the right run at the end is in its place already. */
  function mergeSome(): boolean {
    for (const end = written + STEPS_PER_SLICE; left < leftEnd && written < end; written++) {
      const takesRight = right < rightEnd && compare(order[right]!, spare[left]!) < 0;
      order[written] = takesRight ? order[right++]! : spare[left++]!;
    }
    return left === leftEnd;
  }

  let work = 0;
  for (let width = 1; width < count; width *= 2) {
    for (let middle = width; middle < count; middle += 2 * width) {
      if (compare(order[middle - 1]!, order[middle]!) > 0) {
        written = left = middle - width;
        leftEnd = right = middle;
        rightEnd = Math.min(middle + width, count);
        if (width > STEPS_PER_SLICE) spare.set(order.subarray(left, middle), left);
        else for (let i = left; i < middle; i++) spare[i] = order[i]!;
        while (!mergeSome()) yield;
        work += 2 * width;
      }
      if (++work < STEPS_PER_SLICE) continue;
      work = 0;
      yield;
    }
  }
  return order;
}

export function* sorted<T>(items: readonly T[], compare: (a: T, b: T) => number): Task<T[]> {
  if (items.length <= STEPS_PER_SLICE) return items.toSorted(compare);
  const order = yield* orderOf(items.length, (a, b) => compare(items[a]!, items[b]!));
  const result: T[] = [];
  yield* inSlices(order.length, (from, to) => {
    for (let i = from; i < to; i++) result.push(items[order[i]!]!);
  });
  return result;
}

/** Each text once, in order. */
export function* sortedSet(texts: Iterable<string | undefined>): Task<string[]> {
  const seen = new Set<string>();
  const distinct = yield* collect(filtered(texts, (text) => seen.size < seen.add(text).size));
  return yield* sorted(distinct, compareCodePoints);
}
