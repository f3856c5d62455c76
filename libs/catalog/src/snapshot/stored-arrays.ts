import { NameTable } from '../names/name-table';
import { Postings } from '../postings';
import { type NarrowIds, TextColumn } from './text-column';

/** An array is stored as its item width and its length (32 bits each), its items, and padding to a multiple of four. */
const ARRAY_HEADER_SIZE = 8;

export class SnapshotFormatError extends Error {
  override readonly name = 'SnapshotFormatError';
}

const storedSize = (byteLength: number): number => ARRAY_HEADER_SIZE + Math.ceil(byteLength / 4) * 4;

export const tableArrays = ({ bytes, offsets }: NameTable): NarrowIds[] => [bytes, offsets];
export const postingsArrays = ({ starts, values }: Postings): NarrowIds[] => [starts, values];
export const textColumnArrays = ({ table, ids }: TextColumn): NarrowIds[] => [...tableArrays(table), ids];

/** A named run of arrays that says how many they are, so that a reader can pass over it. */
export const sectionArrays = (name: string, arrays: NarrowIds[]): NarrowIds[] => [
  Buffer.from(name),
  Uint32Array.of(arrays.length),
  ...arrays,
];

/** Leaves the bytes before `start` blank. */
export function writeArrays(arrays: NarrowIds[], start: number): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(arrays.reduce((size, array) => size + storedSize(array.byteLength), start));
  let position = start;
  for (const array of arrays) {
    new Uint32Array(bytes.buffer, position).set([array.BYTES_PER_ELEMENT, array.length]);
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), position + ARRAY_HEADER_SIZE);
    position += storedSize(array.byteLength);
  }
  return bytes;
}

/** Gives views of stored arrays, one after another. */
export class ArrayReader {
  constructor(
    private readonly buffer: ArrayBuffer,
    private position: number,
  ) {}

  array(): NarrowIds {
    const { width, start, length } = this.advance();
    if (width === 1) return new Uint8Array(this.buffer, start, length);
    return width === 2
      ? new Uint16Array(this.buffer, start, length)
      : new Uint32Array(this.buffer, start, length);
  }

  ids(): Uint32Array {
    const array = this.array();
    if (array instanceof Uint32Array) return array;
    throw new SnapshotFormatError('an array has the wrong width');
  }

  table(): NameTable {
    return new NameTable(this.bytes(), this.ids());
  }

  postings(): Postings {
    return new Postings(this.ids(), this.ids());
  }

  textColumn(): TextColumn {
    return new TextColumn(this.table(), this.array());
  }

  /** Takes all that is left as sections, and gives a reader for each by its name. */
  sections(): Map<string, ArrayReader> {
    const sections = new Map<string, ArrayReader>();
    while (this.position < this.buffer.byteLength) {
      const name = this.bytes().toString();
      const [arrayCount = 0] = this.ids();
      sections.set(name, new ArrayReader(this.buffer, this.position));
      for (let i = 0; i < arrayCount; i++) this.advance();
    }
    return sections;
  }

  private bytes(): Buffer {
    const { byteOffset, byteLength } = this.array();
    return Buffer.from(this.buffer, byteOffset, byteLength);
  }

  private advance(): { width: number; start: number; length: number } {
    const [width = 0, length = 0] = new Uint32Array(this.buffer, this.position, 2);
    const start = this.position + ARRAY_HEADER_SIZE;
    this.position += storedSize(width * length);
    return { width, start, length };
  }
}
