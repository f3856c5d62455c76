import { inSlices, type Task } from '@metricat/base';
import { grownSize } from '@metricat/patterns';

/** Positions in a table. Unless said otherwise, ascending and distinct. */
export type Ids = Uint32Array;

export const NO_IDS: Ids = new Uint32Array(0);

export function idRange(from: number, to: number): Ids {
  const ids = new Uint32Array(to - from);
  for (let i = 0; i < ids.length; i++) ids[i] = from + i;
  return ids;
}

/** `column[id]` for each id. `picked` may be `ids` itself. */
export function pick(
  column: Uint32Array,
  ids: Uint32Array,
  picked: Uint32Array = new Uint32Array(ids.length),
): Uint32Array {
  for (let i = 0; i < ids.length; i++) picked[i] = column[ids[i]!]!;
  return picked;
}

export function concatenate(lists: readonly Uint32Array[]): Uint32Array {
  const whole = new Uint32Array(lists.reduce((sum, list) => sum + list.length, 0));
  let position = 0;
  for (const list of lists) {
    whole.set(list, position);
    position += list.length;
  }
  return whole;
}

/** Where `id` is in `ids`, or -1. */
export function positionOf(ids: Ids, id: number): number {
  const position = lastAtMost(ids, id);
  return ids[position] === id ? position : -1;
}

/** The last position in an ascending list whose value is at most `value`, or -1. */
export function lastAtMost(values: Uint32Array, value: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle]! <= value) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** A growing list of unsigned integers, kept outside the JavaScript heap once it is large. */
export class IntList {
  length = 0;
  private values = new Uint32Array(16);

  at(position: number): number {
    return this.values[position]!;
  }

  set(position: number, value: number): void {
    this.values[position] = value;
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Uint32Array(new ArrayBuffer(grownSize(this.values.byteLength + 1)));
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  view(): Uint32Array {
    return this.values.subarray(0, this.length);
  }
}

/** One flag for each id below `universe`, set for those in any of the lists. */
function* mark(lists: readonly Uint32Array[], universe: number): Task<Uint8Array> {
  const marks = new Uint8Array(universe);
  for (const list of lists) {
    yield* inSlices(list.length, (from, to) => {
      for (let i = from; i < to; i++) marks[list[i]!] = 1;
    });
    yield;
  }
  return marks;
}

/** The distinct ids of lists in any order. */
export function* distinct(lists: readonly Uint32Array[], universe: number): Task<Ids> {
  const total = lists.reduce((sum, list) => sum + list.length, 0);
  const result = new IntList();
  if (total * 32 < universe) {
    for (const list of lists) for (const id of list) result.push(id);
    const sorted = result.view().sort();
    return sorted.filter((id, position) => id !== sorted[position - 1]);
  }
  const marks = yield* mark(lists, universe);
  yield* inSlices(universe, (from, to) => {
    for (let id = from; id < to; id++) if (marks[id]) result.push(id);
  });
  return result.view();
}

export function* union(lists: readonly Ids[], universe: number): Task<Ids> {
  return lists.length <= 1 ? (lists[0] ?? NO_IDS) : yield* distinct(lists, universe);
}

export function intersection(a: Ids, b: Ids): Ids {
  const common = new IntList();
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const difference = a[i]! - b[j]!;
    if (difference === 0) common.push(a[i]!);
    if (difference <= 0) i++;
    if (difference >= 0) j++;
  }
  return common.view();
}

export function* siftIds(ids: Ids, passes: (id: number) => boolean): Task<Ids> {
  const kept = new IntList();
  const visit = (from: number, to: number) => {
    for (let i = from; i < to; i++) if (passes(ids[i]!)) kept.push(ids[i]!);
  };
  yield* inSlices(ids.length, visit, 1024);
  return kept.view();
}
