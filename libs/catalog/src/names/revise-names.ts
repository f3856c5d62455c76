import { inSlices, type Task } from '@metricat/base';
import { IdSet } from '../id-set';
import { type Ids, lastAtMost, pick, union } from '../ids';
import { type MergedTables, mergeNames } from './merge-names';
import type { NameTable } from './name-table';
import { idAt, isTaken, placeNames, placeOf } from './place-names';
import { Renumbering } from './renumbering';
import { TableWriter } from './table-writer';

const NAMES_PER_SLICE = 4096;
const [BASE, ADDED] = [0, 1];

/** An earlier union of tables, and the ids in it of each of them. Equal tables may share a list. */
export interface Union {
  table: NameTable;
  idsOf: ReadonlyMap<NameTable, Ids>;
}

const sizeOf = (lists: readonly Ids[]): number => lists.reduce((sum, ids) => sum + ids.length, 0);

/** Out of the names of the tables that have left, those that neither a new table nor one of the `others` has. */
function* droppedOf(left: Ids, places: Uint32Array, others: Iterable<Ids>, universe: number): Task<Ids> {
  if (left.length === 0) return left;
  const held = new IdSet(universe);
  yield* inSlices(places.length, (from, to) => {
    for (let i = from; i < to; i++) if (isTaken(places[i]!)) held.add(idAt(places[i]!));
  });
  const missing = yield* held.sift(left, false);
  if (missing.length === 0) return missing;
  for (const ids of others) yield* held.setAll(ids, true);
  return yield* held.sift(missing, false);
}

interface Splice {
  table: NameTable;
  addedIds: Ids;
  renumbering: Renumbering;
}

/** Copies `base` in runs, without the dropped names, and with the added ones in their places. */
function* splice(base: NameTable, dropped: Ids, added: NameTable, places: Uint32Array): Task<Splice> {
  const writer = new TableWriter([base, added]);
  const renumbering = new Renumbering(base.size);
  const addedIds = new Uint32Array(added.size);
  let [read, drops, placed] = [0, 0, 0];

  function copyUpTo(end: number): void {
    while (read < end) {
      const stop = drops < dropped.length ? Math.min(dropped[drops]!, end) : end;
      if (stop > read) {
        renumbering.move(read, writer.size);
        writer.append(BASE, read, stop);
        read = stop;
      } else {
        read++;
        drops++;
      }
    }
  }

  function placeNext(count: number): void {
    for (const end = placed + count; placed < end; placed++) {
      copyUpTo(idAt(places[placed]!));
      addedIds[placed] = writer.size;
      if (!isTaken(places[placed]!)) writer.append(ADDED, placed, placed + 1);
    }
  }

  do {
    const end = Math.min(read + NAMES_PER_SLICE, base.size);
    const due = lastAtMost(places, placeOf(end)) + 1 - placed;
    yield* inSlices(due, (from, to) => placeNext(to - from), NAMES_PER_SLICE);
    copyUpTo(end);
    yield;
  } while (read < base.size);
  return { table: writer.table(), addedIds, renumbering };
}

/** Undefined if some place is a gap. */
function* idsAt(places: Uint32Array): Task<Ids | undefined> {
  let taken = 0;
  yield* inSlices(places.length, (_, to) => {
    while (taken < to && isTaken(places[taken]!)) taken++;
  });
  if (taken < places.length) return undefined;
  const ids = new Uint32Array(taken);
  yield* inSlices(taken, (from, to) => {
    for (let i = from; i < to; i++) ids[i] = idAt(places[i]!);
  });
  return ids;
}

const bytesOf = (ids: Ids) => new Uint8Array(ids.buffer, ids.byteOffset, ids.byteLength);
const isSameList = (a: Ids, b: Ids): boolean =>
  a.length === b.length && a[0] === b[0] && Buffer.compare(bytesOf(a), bytesOf(b)) === 0;

/**
 * Gives what `mergeNames(tables)` would, but compares only the names of the tables that the earlier union lacks.
 * If the names are the same as before, so is the table.
 */
export function* reviseNames(earlier: Union, tables: readonly NameTable[]): Task<MergedTables> {
  const fresh = tables.filter((table) => !earlier.idsOf.has(table));
  const kept = new Set(tables.map((table) => earlier.idsOf.get(table)).filter((ids) => ids !== undefined));
  const merged = fresh.length === 1 ? undefined : yield* mergeNames(fresh);
  const added = merged?.table ?? fresh[0]!;
  const { size } = earlier.table;
  const gone = [...new Set(earlier.idsOf.values())].filter((ids) => !kept.has(ids));
  const left = yield* union(gone, size);
  // A provider's new names are mostly its old ones.
  const places = yield* placeNames(added, earlier.table, left);
  const mayOverlap = sizeOf([left, ...kept]) > size;
  const dropped = yield* droppedOf(left, places, mayOverlap ? kept : [], size);

  // A lone table lies in its snapshot, which the union could outlive.
  const mayStay = dropped.length === 0 && !earlier.idsOf.has(earlier.table);
  const knownIds = mayStay ? yield* idsAt(places) : undefined;
  const { table, addedIds, renumbering } = knownIds
    ? { table: earlier.table, addedIds: knownIds, renumbering: new Renumbering(size) }
    : yield* splice(earlier.table, dropped, added, places);

  const renumbered = yield* renumbering.apply([...kept]);
  const successors = new Map([...kept].map((ids, position) => [ids, renumbered[position]!]));
  const freshLists = merged?.mergedIds ?? [addedIds];
  for (const ids of new Set(freshLists)) {
    const own = ids.length === addedIds.length ? addedIds : pick(addedIds, ids);
    successors.set(ids, renumbered.find((other) => isSameList(own, other)) ?? own);
    yield;
  }
  let next = 0;
  const mergedIds = tables.map((own) => successors.get(earlier.idsOf.get(own) ?? freshLists[next++]!)!);
  return { table, mergedIds };
}
