/** A time in seconds, and a value or a gap. */
export type Point = [time: number, value: number | null];

export const CONSOLIDATIONS = ['average', 'first', 'last', 'max', 'min', 'sum'] as const;

export type Consolidation = (typeof CONSOLIDATIONS)[number];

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

/** Text, NaN and infinities are gaps. */
export const finiteOrNull = (value: unknown): number | null =>
  typeof value === 'number' && Number.isFinite(value) ? value : null;
