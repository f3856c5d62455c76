import { createHash } from 'node:crypto';
import { inSlices, runToEnd, type Task } from '@metricat/base';
import { type Field, FIELDS, perField } from '../entry';
import { EntryDetails } from './entry-details';
import { FurtherSeries } from './further-series';
import type { Snapshot, SnapshotColumns } from './snapshot';
import {
  ArrayReader,
  postingsArrays,
  sectionArrays,
  SnapshotFormatError,
  type StoredArray,
  textColumnArrays,
  writeArrays,
} from './stored-arrays';

/*
 * A header, the arrays that every snapshot has, then any optional sections. The header is the same in
 * every format: the magic number and the version (32 bits each), and the SHA-256 of all that follows.
 * Numbers are in the machine's byte order; under the other one, the magic number does not match.
 */
const MAGIC = 0x5441434d;
/**
 * The oldest format whose readers can use the snapshot. Format 2 only adds the sections, and a reader of
 * format 1 stops before them. It would discard a snapshot with any other number, for all replicas.
 */
const VERSION = 1;
const CHECKSUM_START = 8;
const HEADER_SIZE = 40;

const FURTHER_SERIES = 'further-series';
const DETAILS = 'details';

/** The snapshot is sound, but only a later release can read it. */
export class NewerSnapshotError extends Error {
  override readonly name = 'NewerSnapshotError';
}

function* digest(bytes: Uint8Array): Task<Buffer> {
  const hash = createHash('sha256');
  const body = bytes.subarray(HEADER_SIZE);
  yield* inSlices(body.length, (from, to) => hash.update(body.subarray(from, to)), 2 ** 20);
  return hash.digest();
}

type UnstoredColumns = Omit<SnapshotColumns, 'names'> & { names: Record<Field, StoredArray[]> };

function arraysOf(columns: UnstoredColumns): StoredArray[] {
  return [
    ...FIELDS.flatMap((field) => columns.names[field]),
    columns.originOfGroup,
    columns.sourceOfGroup,
    ...[columns.metricsOfGroup, columns.groupsOfMetric].flatMap(postingsArrays),
    ...[columns.locatorTemplates, columns.listedSources, columns.routes].flatMap(textColumnArrays),
    ...(columns.furtherSeries ? sectionArrays(FURTHER_SERIES, columns.furtherSeries.arrays()) : []),
    ...(columns.details ? sectionArrays(DETAILS, columns.details.arrays()) : []),
  ];
}

export function encodeSnapshot(columns: UnstoredColumns): Snapshot {
  const bytes = writeArrays(arraysOf(columns), HEADER_SIZE);
  new Uint32Array(bytes.buffer).set([MAGIC, VERSION]);
  bytes.set(runToEnd(digest(bytes)), CHECKSUM_START);
  return viewSnapshot(bytes);
}

/** Reads bytes that are known to be sound and that fill their buffer. Nothing is copied. */
export function viewSnapshot(bytes: Uint8Array<ArrayBuffer>): Snapshot {
  const reader = new ArrayReader(bytes.buffer, HEADER_SIZE);
  const required = {
    names: perField(() => reader.table()),
    originOfGroup: reader.ids(),
    sourceOfGroup: reader.ids(),
    metricsOfGroup: reader.postings(),
    groupsOfMetric: reader.postings(),
    locatorTemplates: reader.textColumn(),
    listedSources: reader.textColumn(),
    routes: reader.textColumn(),
  };
  const sections = reader.sections();
  const [furtherSeries, details] = [sections.get(FURTHER_SERIES), sections.get(DETAILS)];
  return {
    bytes,
    checksum: Buffer.from(bytes.subarray(CHECKSUM_START, HEADER_SIZE)).toString('hex'),
    ...required,
    furtherSeries: furtherSeries && FurtherSeries.read(furtherSeries),
    details: details && EntryDetails.read(details, required.names.metric.size),
  };
}

/** Reads bytes that come from storage. Throws a SnapshotFormatError if they are damaged, or a NewerSnapshotError. */
export function* decodeSnapshot(bytes: Uint8Array<ArrayBuffer>): Task<Snapshot> {
  if (bytes.length <= HEADER_SIZE) throw new SnapshotFormatError('it is cut short');
  const [magic, version = 0] = new Uint32Array(bytes.buffer, 0, 2);
  if (magic !== MAGIC || version === 0) throw new SnapshotFormatError('it is not a snapshot');
  if (!(yield* digest(bytes)).equals(bytes.subarray(CHECKSUM_START, HEADER_SIZE))) {
    throw new SnapshotFormatError('its checksum does not match');
  }
  if (version > VERSION) throw new NewerSnapshotError(`format ${version}`);
  return viewSnapshot(bytes);
}
