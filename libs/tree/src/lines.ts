import type { Task } from '@metricat/base';
import { compareLines, type NameTable } from '@metricat/catalog';
import { orderOf } from './sorting';

/** Above any byte. */
export const PAST_ALL = 0x100;

/** Some rows of a table, in the order of their text. */
export class Lines {
  readonly count: number;

  constructor(
    readonly table: NameTable,
    /** Absent if it is all of a sorted table. */
    readonly rows?: Uint32Array,
  ) {
    this.count = rows?.length ?? table.size;
  }

  static *sort(table: NameTable): Task<Lines> {
    const { bytes, offsets, size } = table;
    return new Lines(
      table,
      yield* orderOf(size, (a, b) => compareLines(bytes, offsets[a]!, bytes, offsets[b]!)),
    );
  }

  rowAt(position: number): number {
    return this.rows ? this.rows[position]! : position;
  }

  startAt(position: number): number {
    return this.table.offsets[this.rowAt(position)]!;
  }

  textAt(position: number): string {
    return this.table.name(this.rowAt(position));
  }

  /** The positions of the lines that start with a text. With a line feed at its end, of those that equal it. */
  startingWith(prefix: string): [from: number, to: number] {
    if (prefix.slice(0, -1).includes('\n')) return [0, 0];
    const wanted = Buffer.from(prefix);
    const from = this.firstNotBelow(0, this.count, wanted, 0, wanted.length, 0);
    return [from, this.firstNotBelow(from, this.count, wanted, 0, wanted.length, PAST_ALL)];
  }

  /** The next line that has another start of this length than the one at `position`, or at least `least` after it. */
  skip(position: number, length: number, least: number): number {
    const { bytes } = this.table;
    const start = this.startAt(position);
    // It is usually near, so the search widens from here.
    let low = position + 1;
    let high = low;
    while (high < this.count && this.isBelow(high, bytes, start, length, least)) {
      low = high + 1;
      high += high - position;
    }
    return this.firstNotBelow(low, Math.min(high, this.count), bytes, start, length, least);
  }

  /** Whether a line sorts before the `length` bytes at `start`, followed by `least`. */
  isBelow(position: number, key: Buffer, start: number, length: number, least: number): boolean {
    const { bytes } = this.table;
    const own = this.startAt(position);
    for (let i = 0; i < length; i++) {
      if (bytes[own + i] !== key[start + i]) return bytes[own + i]! < key[start + i]!;
    }
    return least === PAST_ALL || bytes[own + length]! < least;
  }

  private firstNotBelow(
    from: number,
    to: number,
    key: Buffer,
    start: number,
    length: number,
    least: number,
  ): number {
    let low = from;
    for (let high = to; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.isBelow(middle, key, start, length, least)) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
