import { inSlices, Shared, type Task } from '@metricat/base';
import type { LineFilter, NameFilter, RequiredText } from '@metricat/patterns';
import { idRange, type Ids, intersection, IntList, NO_IDS, pick, positionOf } from '../ids';
import { mergeNames } from './merge-names';
import type { NameTable } from './name-table';
import { reviseNames } from './revise-names';
import { NAMES_PER_BLOCK, SkipIndex } from './skip-index';

/** Below this many names, reading them all is as quick as consulting an index. */
const INDEXED_SIZE = 2048;

function collectMatches(
  table: NameTable,
  pattern: LineFilter,
  from: number,
  to: number,
  found: IntList,
): void {
  const { offsets } = table;
  const base = offsets[from]!;
  let id = from;
  pattern.search(table.lines(from, to), (offset) => {
    while (offsets[id + 1]! <= base + offset) id++;
    found.push(id);
    return offsets[++id]! - base;
  });
}

/** The distinct names of one field across several snapshots, in code-point order. */
export class NameIndex {
  private constructor(
    readonly table: NameTable,
    private readonly tables: readonly NameTable[],
    /** For each snapshot, the id here of each of its names. A lone snapshot's table is used as it is. */
    private readonly mergedIds?: readonly Ids[],
    private readonly skipIndex = new Shared(SkipIndex.build(table)),
  ) {}

  /** An earlier index saves the work on the tables that it has too. It is neither changed nor kept. */
  static *merge(tables: readonly NameTable[], earlier?: NameIndex): Task<NameIndex> {
    if (earlier?.tables.length === tables.length && earlier.tables.every((table, n) => table === tables[n]))
      return earlier;
    if (tables.length === 1) return new NameIndex(tables[0]!, tables);
    const idsOf = new Map(earlier?.tables.map((table, member) => [table, earlier.allOf(member)]));
    const { table, mergedIds } =
      earlier && tables.some((own) => idsOf.has(own))
        ? yield* reviseNames({ table: earlier.table, idsOf }, tables)
        : yield* mergeNames(tables);
    return new NameIndex(table, tables, mergedIds, table === earlier?.table ? earlier.skipIndex : undefined);
  }

  get size(): number {
    return this.table.size;
  }

  /** The id that a name has in one snapshot, or -1. */
  ownId(member: number, id: number): number {
    return this.mergedIds ? positionOf(this.mergedIds[member]!, id) : id;
  }

  /** The ids here of some names of one snapshot. */
  fromOwnIds(member: number, ownIds: Uint32Array): Uint32Array {
    return this.mergedIds ? pick(this.mergedIds[member]!, ownIds) : ownIds;
  }

  /** The ids here of all names of one snapshot. */
  allOf(member: number): Ids {
    return this.mergedIds?.[member] ?? idRange(0, this.size);
  }

  /** The names that pass a filter, out of `within` or out of all. */
  *filter(filter: NameFilter, within?: Ids): Task<Ids> {
    if (typeof filter === 'string') {
      const id = this.table.find(filter);
      return id < 0 || (within && positionOf(within, id) < 0) ? NO_IDS : Uint32Array.of(id);
    }
    const found = new IntList();
    const size = Math.min(filter.linesPerSearch, NAMES_PER_BLOCK);
    if (within && within.length <= INDEXED_SIZE) {
      const few = this.table.subset(within);
      yield* inSlices(few.size, (from, to) => collectMatches(few, filter, from, to, found), size);
      return pick(within, found.view());
    }
    yield* this.scan(
      () => filter.requiredText,
      (from, to) => collectMatches(this.table, filter, from, to, found),
      size,
    );
    return within ? intersection(within, found.view()) : found.view();
  }

  /** Tells of a block whether it may hold the required text. */
  *mayHold(required: () => RequiredText): Task<(block: number) => boolean> {
    return this.size > INDEXED_SIZE ? (yield* this.skipIndex.get()).mayHold(required()) : () => true;
  }

  /** Visits, in order, each range of names that may hold the required text. */
  *scan(
    required: () => RequiredText,
    visit: (from: number, to: number) => void,
    size = NAMES_PER_BLOCK,
  ): Task<void> {
    const mayHold = yield* this.mayHold(required);
    for (let block = 0, from = 0; from < this.size; block++, from += NAMES_PER_BLOCK) {
      if (!mayHold(block)) continue;
      const count = Math.min(NAMES_PER_BLOCK, this.size - from);
      yield* inSlices(count, (first, end) => visit(from + first, from + end), size);
      yield;
    }
  }
}
