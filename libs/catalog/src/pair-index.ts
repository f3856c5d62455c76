import { inSlices, type Task } from '@metricat/base';
import type { Field } from './entry';
import { concatenate, type Ids, pick, positionOf, union } from './ids';
import type { NameIndex } from './names/name-index';
import { Postings } from './postings';
import type { Snapshot } from './snapshot/snapshot';

/** One snapshot's copy of an entry. */
export interface Holder {
  member: number;
  entry: number;
}

/**
 * The distinct (origin, source) pairs of several snapshots, in order. A pair has one part for each
 * snapshot with such a group, in the order of the snapshots. Metrics stay in their snapshots.
 */
export class PairIndex {
  private constructor(
    private readonly snapshots: readonly Snapshot[],
    private readonly metrics: NameIndex,
    readonly origin: Uint32Array,
    readonly source: Uint32Array,
    readonly ofOrigin: Postings,
    readonly ofSource: Postings,
    /** For each snapshot, the pair of each of its groups. */
    private readonly ofGroup: readonly Ids[],
    /** For each pair, the snapshot of each part. */
    readonly members: Postings,
    private readonly groupOfPart: Uint32Array,
    /** How many distinct entries come before each pair, and at the end, how many there are. */
    readonly entriesBefore: Uint32Array,
    /** The same, counting every part's entries. */
    readonly copiesBefore: Uint32Array,
  ) {}

  static *build(
    snapshots: readonly Snapshot[],
    names: Record<Field, NameIndex>,
    earlier?: PairIndex,
  ): Task<PairIndex> {
    const column = (make: (snapshot: Snapshot, member: number) => Uint32Array) =>
      concatenate(snapshots.map(make));
    const origins = column(({ originOfGroup }, member) => names.origin.fromOwnIds(member, originOfGroup));
    const sources = column(({ sourceOfGroup }, member) => names.source.fromOwnIds(member, sourceOfGroup));
    const members = column(({ originOfGroup }, member) => new Uint32Array(originOfGroup.length).fill(member));
    // A snapshot's groups are in order, so only an origin that several of them have needs its sources sorted.
    const isAnyShared = snapshots.reduce((sum, own) => sum + own.names.origin.size, 0) > names.origin.size;
    const bySource = isAnyShared ? (yield* Postings.group(sources, names.source.size)).values : undefined;
    const keys = bySource ? pick(origins, bySource) : origins;
    const parts = (yield* Postings.group(keys, names.origin.size, bySource)).values;

    const ofGroup = snapshots.map(({ originOfGroup }) => new Uint32Array(originOfGroup.length));
    // A snapshot's groups are in pair order already, so each part takes its snapshot's next group.
    const nextGroup = new Uint32Array(snapshots.length);
    const groupOfPart = new Uint32Array(parts.length);
    const partStarts = new Uint32Array(parts.length + 1);
    let size = 0;
    yield* inSlices(parts.length, (from, to) => {
      for (let i = from; i < to; i++) {
        const part = parts[i]!;
        const previous = i > 0 ? parts[i - 1]! : -1;
        if (previous < 0 || sources[part] !== sources[previous] || origins[part] !== origins[previous])
          partStarts[size++] = i;
        const member = members[part]!;
        groupOfPart[i] = nextGroup[member]!++;
        ofGroup[member]![groupOfPart[i]!] = size - 1;
      }
    });
    partStarts[size] = parts.length;
    const starts = partStarts.subarray(0, size + 1);
    const firstParts = size === parts.length ? parts : pick(parts, starts.subarray(0, size));

    const [origin, source] = [pick(origins, firstParts), pick(sources, firstParts)];
    const index = new PairIndex(
      snapshots,
      names.metric,
      origin,
      source,
      yield* Postings.group(origin, names.origin.size),
      yield* Postings.group(source, names.source.size),
      ofGroup,
      new Postings(starts, pick(members, parts)),
      groupOfPart,
      new Uint32Array(starts.length),
      new Uint32Array(starts.length),
    );
    yield* index.countEntries(earlier);
    return index;
  }

  get size(): number {
    return this.origin.length;
  }

  get entryCount(): number {
    return this.entriesBefore[this.size]!;
  }

  entriesIn(pair: number): number {
    return this.entriesBefore[pair + 1]! - this.entriesBefore[pair]!;
  }

  /** The metrics of each part of a pair. */
  partMetrics(pair: number): Ids[] {
    const lists: Ids[] = [];
    for (let part = this.members.starts[pair]!; part < this.members.starts[pair + 1]!; part++) {
      const member = this.members.values[part]!;
      const own = this.snapshots[member]!.metricsOfGroup.of(this.groupOfPart[part]!);
      lists.push(this.metrics.fromOwnIds(member, own));
    }
    return lists;
  }

  metricsOf(pair: number): Task<Ids> {
    return union(this.partMetrics(pair), this.metrics.size);
  }

  /** The snapshots that have a metric, each with the pairs in which it does. */
  withMetric(metric: number): { member: number; pairs: Ids }[] {
    return this.snapshots.flatMap(({ groupsOfMetric }, member) => {
      const own = this.metrics.ownId(member, metric);
      return own < 0 ? [] : { member, pairs: pick(this.ofGroup[member]!, groupsOfMetric.of(own)) };
    });
  }

  /** The copies of an entry, in the order of the snapshots. */
  holders(pair: number, metric: number): Holder[] {
    const holders: Holder[] = [];
    for (let part = this.members.starts[pair]!; part < this.members.starts[pair + 1]!; part++) {
      const member = this.members.values[part]!;
      const group = this.groupOfPart[part]!;
      const { metricsOfGroup } = this.snapshots[member]!;
      const position = positionOf(metricsOfGroup.of(group), this.metrics.ownId(member, metric));
      if (position >= 0) holders.push({ member, entry: metricsOfGroup.starts[group]! + position });
    }
    return holders;
  }

  private *countEntries(earlier: PairIndex | undefined): Task<void> {
    const { snapshots, entriesBefore, copiesBefore, groupOfPart } = this;
    const { starts, values: members } = this.members;
    yield* inSlices(this.size, (from, to) => {
      for (let pair = from; pair < to; pair++) {
        let copies = copiesBefore[pair]!;
        for (let part = starts[pair]!; part < starts[pair + 1]!; part++)
          copies += snapshots[members[part]!]!.metricsOfGroup.sizeOf(groupOfPart[part]!);
        copiesBefore[pair + 1] = copies;
      }
    });
    if (members.length === this.size) {
      entriesBefore.set(copiesBefore);
      return;
    }

    const entriesKnownIn = earlier && this.countsFrom(earlier);
    for (let pair = 0; pair < this.size; pair++) {
      const isShared = this.members.sizeOf(pair) > 1;
      const known = isShared ? entriesKnownIn?.(pair) : copiesBefore[pair + 1]! - copiesBefore[pair]!;
      entriesBefore[pair + 1] = entriesBefore[pair]! + (known ?? (yield* this.metricsOf(pair)).length);
      if (known === undefined || pair % 1024 === 0) yield;
    }
  }

  /** A pair has as many entries as before if the same snapshots have its parts. */
  private countsFrom(earlier: PairIndex): (pair: number) => number | undefined {
    // Each earlier member stands for one at most, or a twin could take the place of one that has gone.
    const unclaimed = new Map(
      earlier.snapshots.map((snapshot, member) => [snapshot, earlier.ofGroup[member]]),
    );
    const earlierPairs = this.snapshots.map((snapshot) => {
      const pairs = unclaimed.get(snapshot);
      unclaimed.delete(snapshot);
      return pairs;
    });
    const { starts, values: members } = this.members;
    return (pair) => {
      let then: number | undefined;
      for (let part = starts[pair]!; part < starts[pair + 1]!; part++) {
        then = earlierPairs[members[part]!]?.[this.groupOfPart[part]!];
        if (then === undefined || earlier.members.sizeOf(then) !== this.members.sizeOf(pair))
          return undefined;
      }
      return then === undefined ? undefined : earlier.entriesIn(then);
    };
  }
}
