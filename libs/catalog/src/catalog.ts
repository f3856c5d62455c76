import { createHash } from 'node:crypto';
import type { Task } from '@metricat/base';
import type { Entry, Field } from './entry';
import { type Ids, NO_IDS } from './ids';
import { NameIndex } from './names/name-index';
import { compareNames } from './names/name-table';
import { PairIndex } from './pair-index';
import { type EntrySeries, seriesOf, type Snapshot } from './snapshot/snapshot';

/** A provider's share of the catalog. */
export interface Member {
  name: string;
  priority: number;
  snapshot: Snapshot;
}

export interface Holding extends EntrySeries {
  provider: string;
}

/** Narrows a query to an origin, a source or both, by exact name. */
export interface Scope {
  origin?: string;
  source?: string;
}

export interface Page {
  offset: number;
  /** Infinity for no limit. */
  limit: number;
}

/** The immutable union of some snapshots, with the indexes that queries over all of them need. */
export class Catalog {
  /** Equal for equal content, in any process. */
  readonly version: string;

  private constructor(
    /** The one that wins a shared entry comes first. */
    readonly members: readonly Member[],
    readonly names: Record<Field, NameIndex>,
    readonly pairs: PairIndex,
  ) {
    const content = members.map(({ name, snapshot }) => `${name} ${snapshot.checksum}`).join('\n');
    this.version = createHash('sha256').update(content).digest('base64url').slice(0, 22);
  }

  /** What still holds of an earlier catalog is taken over. That one stays valid, and is not kept alive. */
  static *build(unordered: readonly Member[], earlier?: Catalog): Task<Catalog> {
    const members = unordered.toSorted((a, b) => b.priority - a.priority || compareNames(a.name, b.name));
    const snapshots = members.map((member) => member.snapshot);
    const merge = (field: Field) =>
      NameIndex.merge(
        snapshots.map((snapshot) => snapshot.names[field]),
        earlier?.names[field],
      );
    const names = {
      origin: yield* merge('origin'),
      source: yield* merge('source'),
      metric: yield* merge('metric'),
    };
    return new Catalog(members, names, yield* PairIndex.build(snapshots, names, earlier?.pairs));
  }

  /** The pairs within a scope; undefined stands for all of them. */
  pairsIn({ origin, source }: Scope): Ids | undefined {
    const originId = origin === undefined ? undefined : this.names.origin.table.find(origin);
    const sourceId = source === undefined ? undefined : this.names.source.table.find(source);
    if (originId === -1 || sourceId === -1) return NO_IDS;
    if (sourceId === undefined) return originId === undefined ? undefined : this.pairs.ofOrigin.of(originId);
    const pairs = this.pairs.ofSource.of(sourceId);
    return originId === undefined ? pairs : pairs.filter((pair) => this.pairs.origin[pair] === originId);
  }

  entryAt(pair: number, metric: number): Entry {
    return {
      origin: this.names.origin.table.name(this.pairs.origin[pair]!),
      source: this.names.source.table.name(this.pairs.source[pair]!),
      metric: this.names.metric.table.name(metric),
    };
  }

  /** The providers that hold an entry, best first, each with its own names for the series. */
  locate(entry: Entry): Holding[] {
    const pair = this.pairsIn(entry)?.[0];
    if (pair === undefined) return [];
    return this.pairs.holders(pair, this.names.metric.table.find(entry.metric)).map((holder) => {
      const { name, snapshot } = this.members[holder.member]!;
      return { provider: name, ...seriesOf(snapshot, holder.entry) };
    });
  }
}
