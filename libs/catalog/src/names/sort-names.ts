import { compareLines, type NameTable } from './name-table';

const INSERTION_SORT_SIZE = 16;

function insertionSort(
  { bytes, offsets }: NameTable,
  ids: Uint32Array,
  from: number,
  to: number,
  depth: number,
): void {
  for (let next = from + 1; next < to; next++) {
    const id = ids[next]!;
    const start = offsets[id]! + depth;
    let position = next;
    for (; position > from; position--) {
      const before = ids[position - 1]!;
      if (compareLines(bytes, offsets[before]! + depth, bytes, start) < 0) break;
      ids[position] = before;
    }
    ids[position] = id;
  }
}

/** Puts the ids of distinct names in code-point order, in place, by a radix sort from the first byte. */
export function sortNames(table: NameTable, ids: Uint32Array): void {
  const { bytes, offsets } = table;
  const keys = new Uint8Array(ids.length);
  const moved = new Uint32Array(ids.length);
  const cursors = new Uint32Array(256);
  const pending = [{ from: 0, to: ids.length, depth: 0 }];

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
      if (count > 1) pending.push({ from: start, to: start + count, depth: depth + 1 });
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
    if (to - from <= INSERTION_SORT_SIZE) insertionSort(table, ids, from, to, depth);
    else split(from, to, depth);
  }
}
