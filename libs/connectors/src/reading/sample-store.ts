import type { Consolidation, Grid, Period, Points } from '@metricat/series';
import type { Workspace } from './reading';

/** What a store has under a name: a part for each of the series that the name merges. The workspace holds their points. */
export interface Parts {
  name: string;
  parts: Points[];
}

/** A store of samples that can also consolidate them. It answers for every name, or throws; for no names, it asks nothing. */
export interface SampleStore {
  /** With a limit, only the first so many of each series. */
  samples(names: string[], period: Period, limit?: number): AsyncIterable<Parts>;
  /**
   * A point for each step that has samples, stamped with its start and weighted with their number. Samples at the
   * very end may get a step more than the grid has. With `isMerged`, a name has one part for all its series.
   */
  groups(names: string[], grid: Grid, how: Consolidation, isMerged: boolean): AsyncIterable<Parts>;
}

export const lengthOf = (parts: Points[]): number => parts.reduce((sum, { times }) => sum + times.length, 0);

/** A way to read samples that leaves out the names with `limit` or more, and tells `onTooMany` of them. */
export const upTo = (
  limit: number,
  store: SampleStore,
  workspace: Workspace,
  onTooMany: (name: string) => void,
) =>
  async function* (names: string[], period: Period): AsyncGenerator<Parts> {
    for await (const { name, parts } of store.samples(names, period, limit)) {
      if (parts.every(({ times }) => times.length < limit)) yield { name, parts };
      else {
        workspace.release(lengthOf(parts));
        onTooMany(name);
      }
    }
  };
