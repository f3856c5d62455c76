import { compareCodePoints } from '@metricat/base';
import { copyBytes, viewOf } from '@metricat/patterns';

export const LINE_FEED = 0x0a;

/** UTF-8 sorts by code point, and the closing line feed sorts before any character of a name. */
export function compareLines(a: Uint8Array, aStart: number, b: Uint8Array, bStart: number): number {
  for (let i = aStart, j = bStart; ; i++, j++) {
    const byte = a[i]!;
    const difference = byte - b[j]!;
    if (difference !== 0 || byte === LINE_FEED) return difference;
  }
}

// A re-export would compile to a getter, which makes every use of this module's exports a slow look-up.
export const compareNames = compareCodePoints;

/** Names as UTF-8, each followed by a line feed, so that one search can run over many of them. */
export class NameTable {
  readonly size: number;

  constructor(
    readonly bytes: Buffer,
    /** Where each name starts, then the end of the last. */
    readonly offsets: Uint32Array,
  ) {
    this.size = offsets.length - 1;
  }

  name(id: number): string {
    return this.bytes.toString('utf8', this.offsets[id], this.offsets[id + 1]! - 1);
  }

  lines(from: number, to: number): Buffer {
    return this.bytes.subarray(this.offsets[from], this.offsets[to]);
  }

  /** The id of a name, or -1. The table must be sorted. */
  find(name: string): number {
    if (name.includes('\n')) return -1;
    const wanted = Buffer.from(`${name}\n`);
    for (let low = 0, high = this.size; low < high;) {
      const middle = (low + high) >>> 1;
      const order = compareLines(this.bytes, this.offsets[middle]!, wanted, 0);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  /** A copy that holds these names, in this order. */
  subset(ids: Uint32Array): NameTable {
    const offsets = this.offsetsOf(ids);
    const bytes = Buffer.allocUnsafe(offsets[ids.length]!);
    this.copyNames(ids, bytes);
    return new NameTable(bytes, offsets);
  }

  /** Those of a table of these names. */
  offsetsOf(ids: Uint32Array, result: Uint32Array = new Uint32Array(ids.length + 1)): Uint32Array {
    const { offsets } = this;
    for (let i = 0; i < ids.length; i++)
      result[i + 1] = result[i]! + offsets[ids[i]! + 1]! - offsets[ids[i]!]!;
    return result;
  }

  copyNames(ids: Uint32Array, bytes: Buffer): void {
    const { offsets } = this;
    const [source, target] = [viewOf(this.bytes), viewOf(bytes)];
    // Once: an import from a package's index is a slow look-up too.
    const copy = copyBytes;
    for (let i = 0, written = 0; i < ids.length; i++)
      written = copy(source, offsets[ids[i]!]!, offsets[ids[i]! + 1]!, target, written);
  }
}
