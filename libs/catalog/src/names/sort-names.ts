import { compareLines, LINE_FEED, type NameTable } from './name-table';

const INSERTION_SORT_SIZE = 16;

/**
 * Puts ids in the code-point order of their names, in place, by a radix sort from the first byte.
 * Gives a flag for each position whose name is the same as the one before.
 */
export function sortNames({ bytes, offsets }: NameTable, ids: Uint32Array): Uint8Array {
  const repeats = new Uint8Array(ids.length);
  const keys = new Uint8Array(ids.length);
  const moved = new Uint32Array(ids.length);
  const cursors = new Uint32Array(256);
  const pending = [{ from: 0, to: ids.length, depth: 0 }];

  function insertionSort(from: number, to: number, depth: number): void {
    for (let next = from + 1; next < to; next++) {
      const id = ids[next]!;
      const start = offsets[id]! + depth;
      let position = next;
      let order = 1;
      for (; position > from; position--) {
        order = compareLines(bytes, offsets[ids[position - 1]!]! + depth, bytes, start);
        if (order <= 0) break;
        ids[position] = ids[position - 1]!;
        repeats[position] = repeats[position - 1]!;
      }
      ids[position] = id;
      repeats[position] = order === 0 ? 1 : 0;
    }
  }

  function split(from: number, to: number, depth: number): void {
    let lowest = 255;
    let highest = 0;
    for (let i = from; i < to; i++) {
      const key = (keys[i] = bytes[offsets[ids[i]!]! + depth]!);
      cursors[key]!++;
      if (key < lowest) lowest = key;
      if (key > highest) highest = key;
    }
    for (let key = lowest, start = from; key <= highest; key++) {
      const count = cursors[key]!;
      if (key === LINE_FEED) repeats.fill(1, start + 1, start + count);
      else if (count > 1) pending.push({ from: start, to: start + count, depth: depth + 1 });
      cursors[key] = start;
      start += count;
    }
    if (lowest < highest) {
      for (let i = from; i < to; i++) moved[cursors[keys[i]!]!++] = ids[i]!;
      for (let i = from; i < to; i++) ids[i] = moved[i]!;
    }
    cursors.fill(0, lowest, highest + 1);
  }

  for (let range = pending.pop(); range; range = pending.pop()) {
    const { from, to, depth } = range;
    if (to - from <= INSERTION_SORT_SIZE) insertionSort(from, to, depth);
    else split(from, to, depth);
  }
  return repeats;
}
