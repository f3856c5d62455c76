/** The kinds of item that are Facette's other half, as its tables and its dump's folders name them. */
export const OTHER_KINDS = ['graphs', 'collections', 'sourcegroups', 'metricgroups'];

/** What Facette stored. */
export interface Library {
  /** With `settings` and `filters` either parsed or still as JSON text. */
  providers: Record<string, unknown>[];
  /** How many there are of each of the other kinds. */
  others: Record<string, number>;
}
