/** A time in seconds, and a value or a gap. */
export type Point = [time: number, value: number | null];

export const CONSOLIDATIONS = ['average', 'first', 'last', 'max', 'min', 'sum'] as const;

export type Consolidation = (typeof CONSOLIDATIONS)[number];

/** Whole seconds, both ends included, and the most points that a series may have in them. */
export interface Period {
  start: number;
  end: number;
  sample: number;
}

/** Text, NaN and infinities are gaps. */
export const finiteOrNull = (value: unknown): number | null =>
  typeof value === 'number' && Number.isFinite(value) ? value : null;
