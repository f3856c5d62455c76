import type { Task } from '@metricat/base';
import { Catalog } from '../catalog';
import type { Entry } from '../entry';
import { NO_IDS, positionOf } from '../ids';
import type { Snapshot } from '../snapshot/snapshot';

export interface Difference {
  added: number;
  removed: number;
  samples: { added: Entry[]; removed: Entry[] };
}

export function* diffSnapshots(
  before: Snapshot | undefined,
  after: Snapshot,
  sampleCount: number,
): Task<Difference> {
  const catalog = yield* Catalog.build([
    { name: 'added', priority: 1, snapshot: after },
    ...(before ? [{ name: 'removed', priority: 0, snapshot: before }] : []),
  ]);
  const { pairs } = catalog;
  const difference: Difference = { added: 0, removed: 0, samples: { added: [], removed: [] } };

  for (let pair = 0; pair < pairs.size; pair++) {
    const lists = pairs.partMetrics(pair);
    const members = pairs.members.of(pair);
    const [now = NO_IDS, then = NO_IDS] = [lists[members.indexOf(0)], lists[members.indexOf(1)]];
    for (const [side, mine, theirs] of [
      ['added', now, then],
      ['removed', then, now],
    ] as const) {
      const count = pairs.entriesIn(pair) - theirs.length;
      const samples = difference.samples[side];
      difference[side] += count;
      for (let i = 0; count > 0 && i < mine.length && samples.length < sampleCount; i++) {
        if (positionOf(theirs, mine[i]!) < 0) samples.push(catalog.entryAt(pair, mine[i]!));
      }
    }
    yield;
  }
  return difference;
}
