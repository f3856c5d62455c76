import type { Consolidation, Point } from '@metricat/series';

/** What is wanted of a series. A back end may give more points than that, or some outside it. */
export interface Window {
  /** In whole seconds, both included. */
  start: number;
  end: number;
  /** A series with more points than this may be consolidated by the back end, in steps from `start`. */
  sample: number;
  step: number;
  consolidation: Consolidation;
  /** The metricat instances that the request has come through. */
  via: string[];
}

/** By listed name. A series that is left out has no points. */
export type Readings = Map<string, Point[] | Error>;
