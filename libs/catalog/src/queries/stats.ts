import { inSlices, type Task } from '@metricat/base';
import type { Catalog } from '../catalog';
import { siftIds } from '../ids';
import { compareNames } from '../names/name-table';
import { entryCount } from '../snapshot/snapshot';
import { entriesOf } from './entry-counts';

export const LARGEST_COUNT = 100;

export interface Share {
  name: string;
  entries: number;
}

export interface Stats {
  entries: number;
  providers: Share[];
  winners: Share[];
  origins: Share[];
  sources: Share[];
  prefixes: Share[];
}

/** A metric's first word, with any punctuation before it. */
export const prefixOf = (metric: string): string => /^[^\p{L}\p{N}]*[\p{L}\p{N}]*/u.exec(metric)![0];

const bySize = (a: Share, b: Share): number => b.entries - a.entries || compareNames(a.name, b.name);

/** Keeps the largest of the shares that it is offered. */
export class Largest {
  /** How many were not empty. */
  count = 0;
  private shares: Share[] = [];
  private least = 0;

  offer(entries: number, name: () => string): void {
    if (entries > 0) this.count++;
    if (entries <= this.least) return;
    if (this.shares.push({ name: name(), entries }) === 2 * LARGEST_COUNT)
      this.least = this.list().at(-1)!.entries;
  }

  list(): Share[] {
    this.shares = this.shares.sort(bySize).slice(0, LARGEST_COUNT);
    return this.shares;
  }
}

function* largestSources(catalog: Catalog): Task<Share[]> {
  const { table } = catalog.names.source;
  const largest = new Largest();
  yield* inSlices(
    table.size,
    (from, to) => {
      for (let id = from; id < to; id++)
        largest.offer(entriesOf(catalog, 'source', id), () => table.name(id));
    },
    2048,
  );
  return largest.list();
}

function* largestPrefixes({ names, pairs }: Catalog): Task<Share[]> {
  const { table } = names.metric;
  const entries = new Uint32Array(table.size);
  for (let pair = 0; pair < pairs.size; pair++) {
    for (const metric of yield* pairs.metricsOf(pair)) entries[metric]!++;
    yield;
  }

  // Longer words sort between the names of one prefix (a.x, a1.x, a_x), so unfinished ones wait on a stack.
  const largest = new Largest();
  const open: Share[] = [];
  function closeUnless(isStillOpen: (prefix: string) => boolean): void {
    for (let last = open.at(-1); last && !isStillOpen(last.name); last = open.at(-1)) {
      const { name, entries } = open.pop()!;
      largest.offer(entries, () => name);
    }
  }
  yield* inSlices(
    table.size,
    (from, to) => {
      for (let id = from; id < to; id++) {
        const name = prefixOf(table.name(id));
        closeUnless((prefix) => name.startsWith(prefix));
        if (open.at(-1)?.name !== name) open.push({ name, entries: 0 });
        open.at(-1)!.entries += entries[id]!;
      }
    },
    2048,
  );
  closeUnless(() => false);
  return largest.list();
}

function* winnersOf({ members, pairs, names }: Catalog): Task<Share[]> {
  const shares = members.map(({ name }) => ({ name, entries: 0 }));
  // For each metric, the latest pair in which a provider has won it, plus one.
  const wonIn = new Uint32Array(names.metric.size);
  for (let pair = 0; pair < pairs.size; pair++) {
    const holders = pairs.members.of(pair);
    if (holders.length === 1) shares[holders[0]!]!.entries += pairs.entriesIn(pair);
    else
      for (const [part, metrics] of pairs.partMetrics(pair).entries()) {
        const won = yield* siftIds(metrics, (metric) => wonIn[metric] !== pair + 1);
        for (const metric of won) wonIn[metric] = pair + 1;
        shares[holders[part]!]!.entries += won.length;
      }
    yield;
  }
  return shares.sort(bySize);
}

/** Where the entries are. Each list is sorted by size; `providers` includes what is shadowed, and `winners` does not. */
export function* computeStats(catalog: Catalog): Task<Stats> {
  const origins = catalog.names.origin.table;
  const originShare = (id: number) => ({ name: origins.name(id), entries: entriesOf(catalog, 'origin', id) });
  return {
    entries: catalog.pairs.entryCount,
    providers: catalog.members
      .map(({ name, snapshot }) => ({ name, entries: entryCount(snapshot) }))
      .sort(bySize),
    winners: yield* winnersOf(catalog),
    origins: Array.from({ length: origins.size }, (_, id) => originShare(id)).sort(bySize),
    sources: yield* largestSources(catalog),
    prefixes: yield* largestPrefixes(catalog),
  };
}
