import { Spares } from '../spares';
import { LINE_FEED, type NameTable } from './name-table';

const INSERTION_SORT_SIZE = 24;
const KEY_BYTES = 4;

/** The next four bytes of a name as a number that sorts as they do, with zeros after its line feed. */
function keyAt(bytes: Uint8Array, position: number): number {
  let key = 0;
  for (let i = 0; i < KEY_BYTES; i++) {
    const byte = bytes[position + i]!;
    key |= byte << (24 - 8 * i);
    if (byte === LINE_FEED) break;
  }
  return key;
}

const endsName = (key: number): boolean => (key & 0xff) <= LINE_FEED;

/**
 * A radix sort from the first byte. It fetches four bytes of each name at a time, and moves them along with the
 * ids, since reading names all over their table is what takes long.
 */
class NameSorter {
  readonly repeats: Uint8Array;
  private readonly keys: Uint32Array;
  private readonly movedIds: Uint32Array;
  private readonly movedKeys: Uint32Array;
  private readonly cursors = new Uint32Array(256);
  /** Ranges whose names agree before some depth, three numbers each. Their keys are those at that depth. */
  private readonly pending: number[] = [];

  constructor(
    private readonly table: NameTable,
    private readonly ids: Uint32Array,
    private readonly spares: Spares,
  ) {
    this.repeats = new Uint8Array(ids.length);
    this.keys = spares.take(ids.length);
    this.movedIds = spares.take(ids.length);
    this.movedKeys = spares.take(ids.length);
  }

  sort(): void {
    const { pending } = this;
    this.fetchKeys(0, this.ids.length, 0);
    while (pending.length > 0) {
      const depth = pending.pop()!;
      const to = pending.pop()!;
      const from = pending.pop()!;
      if (to - from <= INSERTION_SORT_SIZE) this.insertionSort(from, to, depth);
      else this.split(from, to, depth);
    }
    this.spares.give(this.movedKeys, this.movedIds, this.keys);
  }

  private fetchKeys(from: number, to: number, depth: number): void {
    const { ids, keys } = this;
    const { bytes, offsets } = this.table;
    for (let i = from; i < to; i++) keys[i] = keyAt(bytes, offsets[ids[i]!]! + depth);
    this.pending.push(from, to, depth);
  }

  /** For a range whose keys are all equal. */
  private goDeeper(from: number, to: number, depth: number): void {
    if (endsName(this.keys[from]!)) this.repeats.fill(1, from + 1, to);
    else this.fetchKeys(from, to, depth + KEY_BYTES);
  }

  private insertionSort(from: number, to: number, depth: number): void {
    const { ids, keys } = this;
    for (let next = from + 1; next < to; next++) {
      const id = ids[next]!;
      const key = keys[next]!;
      let position = next;
      for (; position > from && keys[position - 1]! > key; position--) {
        ids[position] = ids[position - 1]!;
        keys[position] = keys[position - 1]!;
      }
      ids[position] = id;
      keys[position] = key;
    }
    for (let start = from, end = from + 1; start < to; start = end++) {
      while (end < to && keys[end] === keys[start]) end++;
      if (end - start > 1) this.goDeeper(start, end, depth);
    }
  }

  /** By the eight bits from the first in which any keys differ. */
  private split(from: number, to: number, depth: number): void {
    const { ids, keys, movedIds, movedKeys, cursors } = this;
    let differing = 0;
    for (let i = from; i < to; i++) differing |= keys[i]! ^ keys[from]!;
    if (differing === 0) return this.goDeeper(from, to, depth);

    const shift = Math.max(24 - Math.clz32(differing), 0);
    cursors.fill(0);
    for (let i = from; i < to; i++) cursors[(keys[i]! >>> shift) & 0xff]!++;
    for (let digit = 0, start = 0; digit < cursors.length; digit++) {
      const count = cursors[digit]!;
      if (count > 1) this.pending.push(from + start, from + start + count, depth);
      cursors[digit] = start;
      start += count;
    }
    for (let i = from; i < to; i++) {
      const position = cursors[(keys[i]! >>> shift) & 0xff]!++;
      movedIds[position] = ids[i]!;
      movedKeys[position] = keys[i]!;
    }
    for (let i = from; i < to; i++) {
      ids[i] = movedIds[i - from]!;
      keys[i] = movedKeys[i - from]!;
    }
  }
}

/** Puts ids in the code-point order of their names, in place. Gives a flag for each position whose name is the same as the one before. */
export function sortNames(table: NameTable, ids: Uint32Array, spares = new Spares()): Uint8Array {
  const sorter = new NameSorter(table, ids, spares);
  sorter.sort();
  return sorter.repeats;
}
