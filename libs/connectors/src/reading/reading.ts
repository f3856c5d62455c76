import type { Task } from '@metricat/base';
import type { Consolidation, Grid, Series } from '@metricat/series';

/** What is wanted of a series: its points in this period, in whole seconds. Points outside it do no harm. */
export interface Window extends Grid {
  /** The most points that the client takes, from which the grid was made. */
  sample: number;
  /** A back end may consolidate a series that has more points than this on the grid, if it does so exactly. */
  storedUpTo: number;
  /** Without it, the series' own way, or else the average. */
  consolidation: Consolidation | undefined;
  /** As in Graphite, a row that begins at or before the start is not wanted, unless it is the only one. */
  isStartExcluded?: boolean;
  /** The present from which the client counted, as in `from=-1d`. */
  askedAt?: number;
  /** For a back end that has providers of its own. */
  fill: boolean;
  /** The metricat instances that the request has come through. */
  via: string[];
}

export interface Found {
  name: string;
  series: Series;
  /** For a series that is itself a maximum, a minimum or a last value. */
  consolidation?: Consolidation;
  warnings?: string[];
}

/** The last word on a listed name. A series with no points means that the back end has none. */
export type Answer = Found | { name: string; error: Error };

/** The memory and the time that a read may take. */
export interface Workspace {
  /** Accounts for points that are now in memory. Throws if there is no room for them. */
  hold(points: number): void;
  release(points: number): void;
  /** Runs a computation in slices. */
  run<T>(task: Task<T>): Promise<T>;
  /** Lets other work have its turn, if this has had its slice. */
  pause(): Promise<void>;
}
