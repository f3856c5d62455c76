import type { Entry } from '@metricat/catalog';
import type { Window } from '@metricat/connectors';
import type { Consolidation, Series } from '@metricat/series';

export interface Wanted {
  entry: Entry;
  /** Without it, the entry's own way. */
  consolidation?: Consolidation;
}

/** A series with more points than `storedUpTo` comes consolidated on the grid. */
export type Query = Omit<Window, 'consolidation'>;

export interface Reading {
  /** Clipped to the period. */
  series: Series;
  /** How its points were merged, or are to be. */
  consolidation: Consolidation;
  providers: string[];
  warnings: string[];
  /** Why it could not be read. With none, a series without points means that there is no data. */
  errors: string[];
}
