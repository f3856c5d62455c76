import { Span } from '@metricat/patterns';

export const FIELDS = ['origin', 'source', 'metric'] as const;

export type Field = (typeof FIELDS)[number];

export type Entry = Record<Field, string>;

export const perField = <T>(make: (field: Field) => T): Record<Field, T> => ({
  origin: make('origin'),
  source: make('source'),
  metric: make('metric'),
});

/** For each of a million names: V8 takes several times as long for `values[field]`, where the field varies. */
export const ofField = <T>(values: Record<Field, T>, field: Field): T =>
  field === 'metric' ? values.metric : field === 'source' ? values.source : values.origin;

/** An entry on its way through a refresh. */
export type EntrySpans = Record<Field, Span>;

export const spansOf = (entry: Entry): EntrySpans => perField((field) => Span.of(entry[field]));
