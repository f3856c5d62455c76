export const FIELDS = ['origin', 'source', 'metric'] as const;

export type Field = (typeof FIELDS)[number];

export type Entry = Record<Field, string>;

export const perField = <T>(make: (field: Field) => T): Record<Field, T> => ({
  origin: make('origin'),
  source: make('source'),
  metric: make('metric'),
});
