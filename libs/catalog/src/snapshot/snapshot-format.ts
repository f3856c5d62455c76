import { createHash } from 'node:crypto';
import { inSlices, runToEnd, type Task } from '@metricat/base';
import { FIELDS, perField } from '../entry';
import { NameTable } from '../names/name-table';
import { Postings } from '../postings';
import type { Snapshot, SnapshotColumns } from './snapshot';
import { type NarrowIds, TextColumn } from './text-column';

/*
 * The magic number and the version (32 bits each), the SHA-256 of all that follows, then arrays: each
 * has its item width and its length (32 bits each), its items, and padding to a multiple of four.
 * Numbers are in the machine's byte order; under the other one, the magic number does not match.
 */
const MAGIC = 0x5441434d;
const VERSION = 1;
const CHECKSUM_START = 8;
const HEADER_SIZE = 40;
const ARRAY_HEADER_SIZE = 8;

export class SnapshotFormatError extends Error {
  override readonly name = 'SnapshotFormatError';
}

const storedSize = (byteLength: number): number => ARRAY_HEADER_SIZE + Math.ceil(byteLength / 4) * 4;

function* digest(bytes: Uint8Array): Task<Buffer> {
  const hash = createHash('sha256');
  const body = bytes.subarray(HEADER_SIZE);
  yield* inSlices(body.length, (from, to) => hash.update(body.subarray(from, to)), 2 ** 20);
  return hash.digest();
}

function arraysOf(columns: SnapshotColumns): NarrowIds[] {
  const table = ({ bytes, offsets }: NameTable) => [bytes, offsets];
  return [
    ...FIELDS.flatMap((field) => table(columns.names[field])),
    columns.originOfGroup,
    columns.sourceOfGroup,
    ...[columns.metricsOfGroup, columns.groupsOfMetric].flatMap(({ starts, values }) => [starts, values]),
    ...[columns.locatorTemplates, columns.listedSources, columns.routes].flatMap((column) => [
      ...table(column.table),
      column.ids,
    ]),
  ];
}

export function encodeSnapshot(columns: SnapshotColumns): Snapshot {
  const arrays = arraysOf(columns);
  const bytes = new Uint8Array(
    arrays.reduce((size, array) => size + storedSize(array.byteLength), HEADER_SIZE),
  );
  new Uint32Array(bytes.buffer).set([MAGIC, VERSION]);
  let position = HEADER_SIZE;
  for (const array of arrays) {
    new Uint32Array(bytes.buffer, position).set([array.BYTES_PER_ELEMENT, array.length]);
    bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), position + ARRAY_HEADER_SIZE);
    position += storedSize(array.byteLength);
  }
  bytes.set(runToEnd(digest(bytes)), CHECKSUM_START);
  return viewSnapshot(bytes);
}

class ArrayReader {
  private position = HEADER_SIZE;

  constructor(private readonly buffer: ArrayBuffer) {}

  array(): NarrowIds {
    const [width = 0, length = 0] = new Uint32Array(this.buffer, this.position, 2);
    const start = this.position + ARRAY_HEADER_SIZE;
    this.position += storedSize(width * length);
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
    const { byteOffset, byteLength } = this.array();
    return new NameTable(Buffer.from(this.buffer, byteOffset, byteLength), this.ids());
  }
}

/** Reads bytes that are known to be sound and that fill their buffer. Nothing is copied. */
export function viewSnapshot(bytes: Uint8Array<ArrayBuffer>): Snapshot {
  const reader = new ArrayReader(bytes.buffer);
  const postings = () => new Postings(reader.ids(), reader.ids());
  const textColumn = () => new TextColumn(reader.table(), reader.array());
  return {
    bytes,
    checksum: Buffer.from(bytes.subarray(CHECKSUM_START, HEADER_SIZE)).toString('hex'),
    names: perField(() => reader.table()),
    originOfGroup: reader.ids(),
    sourceOfGroup: reader.ids(),
    metricsOfGroup: postings(),
    groupsOfMetric: postings(),
    locatorTemplates: textColumn(),
    listedSources: textColumn(),
    routes: textColumn(),
  };
}

/** Reads bytes that come from storage. Throws a SnapshotFormatError if they are damaged. */
export function* decodeSnapshot(bytes: Uint8Array<ArrayBuffer>): Task<Snapshot> {
  if (bytes.length <= HEADER_SIZE) throw new SnapshotFormatError('it is cut short');
  const [magic, version = 0] = new Uint32Array(bytes.buffer, 0, 2);
  if (magic !== MAGIC) throw new SnapshotFormatError('it is not a snapshot');
  if (version !== VERSION) throw new SnapshotFormatError(`its format is version ${version}, not ${VERSION}`);
  if (!(yield* digest(bytes)).equals(bytes.subarray(CHECKSUM_START, HEADER_SIZE))) {
    throw new SnapshotFormatError('its checksum does not match');
  }
  return viewSnapshot(bytes);
}
