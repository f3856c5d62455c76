import type { Ids } from '../ids';
import type { NameTable } from './name-table';

const NAMES_PER_CHUNK = 4096;

/** Some names of a table. They become text only when they are written out. */
export class NameList {
  constructor(
    private readonly table: NameTable,
    private readonly ids: Ids,
  ) {}

  get length(): number {
    return this.ids.length;
  }

  /** The list as a JSON array, in pieces. */
  *json(): Generator<string> {
    if (this.length === 0) yield '[]';
    for (let from = 0; from < this.length; from += NAMES_PER_CHUNK) {
      const to = Math.min(from + NAMES_PER_CHUNK, this.length);
      // A name holds no control character, so only these two need an escape.
      const items = this.lines(from, to)
        .toString()
        .slice(0, -1)
        .replace(/["\\]/g, '\\$&')
        .replaceAll('\n', '","');
      yield `${from === 0 ? '[' : ','}"${items}"${to === this.length ? ']' : ''}`;
    }
  }

  private lines(from: number, to: number): Buffer {
    const first = this.ids[from]!;
    const isUnbroken = this.ids[to - 1]! - first === to - 1 - from;
    return isUnbroken
      ? this.table.lines(first, first + to - from)
      : this.table.subset(this.ids.subarray(from, to)).bytes;
  }
}
