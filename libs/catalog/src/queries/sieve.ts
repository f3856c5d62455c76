import type { Task } from '@metricat/base';
import type { Catalog } from '../catalog';
import { type Ids, siftIds } from '../ids';

/** One condition on entries. */
export interface Sieve {
  /** How much of a pair passes, as far as that can be told without looking at its metrics. */
  shareOf(pair: number): 'none' | 'some' | 'all';
  /** Those that pass, of some metrics of a pair whose share is some. */
  sift?(pair: number, metrics: Ids): Task<Ids>;
}

/** By the name of the provider that wins an entry. */
export function* winnerSieve({ members, pairs }: Catalog, passes: (name: string) => boolean): Task<Sieve> {
  const wanted: boolean[] = [];
  for (const { name } of members) {
    wanted.push(passes(name));
    yield;
  }
  const isWanted = (member: number) => wanted[member] === true;
  return {
    shareOf(pair) {
      const holders = pairs.members.of(pair);
      return holders.every(isWanted) ? 'all' : holders.some(isWanted) ? 'some' : 'none';
    },
    sift: (pair, metrics) => siftIds(metrics, (metric) => isWanted(pairs.holders(pair, metric)[0]!.member)),
  };
}
