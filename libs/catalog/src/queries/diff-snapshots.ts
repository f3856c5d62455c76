import { inSlices, type Task } from '@metricat/base';
import type { Entry } from '../entry';
import { type Ids, NO_IDS } from '../ids';
import { placeNames, placeOf } from '../names/place-names';
import { entryCount, type Snapshot } from '../snapshot/snapshot';

export interface Difference {
  added: number;
  removed: number;
  samples: { added: Entry[]; removed: Entry[] };
}

/** The entries that only one of two snapshots has. */
class Surplus {
  count = 0;
  readonly samples: Entry[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly sampleCount: number,
  ) {}

  add(group: number, metrics: Ids, from = 0, to = metrics.length): void {
    const { names, originOfGroup, sourceOfGroup } = this.snapshot;
    this.count += to - from;
    for (let i = from; i < to && this.samples.length < this.sampleCount; i++) {
      this.samples.push({
        origin: names.origin.name(originOfGroup[group]!),
        source: names.source.name(sourceOfGroup[group]!),
        metric: names.metric.name(metrics[i]!),
      });
    }
  }
}

function allAdded(snapshot: Snapshot, sampleCount: number): Difference {
  const added = new Surplus(snapshot, sampleCount);
  for (let group = 0; group < snapshot.originOfGroup.length && added.count < sampleCount; group++)
    added.add(group, snapshot.metricsOfGroup.of(group));
  return { added: entryCount(snapshot), removed: 0, samples: { added: added.samples, removed: [] } };
}

/** Both snapshots are sorted, so they are read side by side, with the earlier names placed among the later. */
export function* diffSnapshots(
  before: Snapshot | undefined,
  after: Snapshot,
  sampleCount: number,
): Task<Difference> {
  if (!before) return allAdded(after, sampleCount);
  const origins = yield* placeNames(before.names.origin, after.names.origin);
  const sources = yield* placeNames(before.names.source, after.names.source);
  const metrics = yield* placeNames(before.names.metric, after.names.metric);
  const [added, removed] = [new Surplus(after, sampleCount), new Surplus(before, sampleCount)];

  function* compareGroups(oldGroup: number, then: Ids, newGroup: number, now: Ids): Task<void> {
    let next = 0;
    yield* inSlices(then.length, (from, to) => {
      let j = next;
      for (let i = from; i < to; i++) {
        const place = metrics[then[i]!]!;
        const first = j;
        while (j < now.length && placeOf(now[j]!) < place) j++;
        if (j > first) added.add(newGroup, now, first, j);
        if (j < now.length && placeOf(now[j]!) === place) j++;
        else removed.add(oldGroup, then, i, i + 1);
      }
      next = j;
    });
    added.add(newGroup, now, next);
  }

  const [oldCount, newCount] = [before.originOfGroup.length, after.originOfGroup.length];
  const orderOf = (oldGroup: number, newGroup: number): number =>
    origins[before.originOfGroup[oldGroup]!]! - placeOf(after.originOfGroup[newGroup]!) ||
    sources[before.sourceOfGroup[oldGroup]!]! - placeOf(after.sourceOfGroup[newGroup]!);
  for (let oldGroup = 0, newGroup = 0; oldGroup < oldCount || newGroup < newCount;) {
    const order = oldGroup === oldCount ? 1 : newGroup === newCount ? -1 : orderOf(oldGroup, newGroup);
    const then = order <= 0 ? before.metricsOfGroup.of(oldGroup) : NO_IDS;
    const now = order >= 0 ? after.metricsOfGroup.of(newGroup) : NO_IDS;
    yield* compareGroups(oldGroup, then, newGroup, now);
    if (order <= 0) oldGroup++;
    if (order >= 0) newGroup++;
    yield;
  }
  return {
    added: added.count,
    removed: removed.count,
    samples: { added: added.samples, removed: removed.samples },
  };
}
