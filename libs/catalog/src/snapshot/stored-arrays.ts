import { NameTable } from '../names/name-table';
import { Postings } from '../postings';
import type { Spares } from '../spares';
import { type NarrowIds, TextColumn } from './text-column';

/** An array is stored as its item width and its length (32 bits each), its items, and padding to a multiple of four. */
const ARRAY_HEADER_SIZE = 8;

export class SnapshotFormatError extends Error {
  override readonly name = 'SnapshotFormatError';
}

const storedSize = (byteLength: number): number => ARRAY_HEADER_SIZE + Math.ceil(byteLength / 4) * 4;

/** Bytes that are written straight into their place. */
interface PendingBytes {
  BYTES_PER_ELEMENT: 1;
  length: number;
  writeTo: (place: Buffer) => void;
}

export type StoredArray = NarrowIds | PendingBytes;

/** Some names of a table, to be stored as one of their own. */
export interface ChosenNames {
  table: NameTable;
  ids: Uint32Array;
}

export function chosenNameArrays({ table, ids }: ChosenNames, spares: Spares): StoredArray[] {
  const offsets = table.offsetsOf(ids, spares.take(ids.length + 1));
  const writeTo = (place: Buffer) => table.copyNames(ids, place);
  return [{ BYTES_PER_ELEMENT: 1, length: offsets[ids.length]!, writeTo }, offsets];
}

const tableArrays = ({ bytes, offsets }: NameTable): NarrowIds[] => [bytes, offsets];
export const postingsArrays = ({ starts, values }: Postings): NarrowIds[] => [starts, values];
export const textColumnArrays = ({ table, ids }: TextColumn): NarrowIds[] => [...tableArrays(table), ids];

/** A named run of arrays that says how many they are, so that a reader can pass over it. */
export const sectionArrays = (name: string, arrays: NarrowIds[]): NarrowIds[] => [
  Buffer.from(name),
  Uint32Array.of(arrays.length),
  ...arrays,
];

/** Leaves the bytes before `start` blank. */
export function writeArrays(arrays: StoredArray[], start: number): Uint8Array<ArrayBuffer> {
  const sizeOf = (array: StoredArray) => array.BYTES_PER_ELEMENT * array.length;
  const bytes = new Uint8Array(arrays.reduce((size, array) => size + storedSize(sizeOf(array)), start));
  let position = start;
  for (const array of arrays) {
    new Uint32Array(bytes.buffer, position, 2).set([array.BYTES_PER_ELEMENT, array.length]);
    const place = Buffer.from(bytes.buffer, position + ARRAY_HEADER_SIZE, sizeOf(array));
    if ('writeTo' in array) array.writeTo(place);
    else place.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    position += storedSize(place.length);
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
