import { SnapshotBuilder } from '@metricat/catalog';
import { Span } from '@metricat/patterns';

/** A snapshot of `[origin, source, metric]` rows, as they are. */
export function snapshotOf(rows, route = '') {
  const builder = new SnapshotBuilder({ rename: (_, name) => name, maxNameLength: 100 });
  for (const [origin, source, metric] of rows)
    builder.add(`${source}.${metric}`, { origin, source, metric }, route);
  return builder.finish(0).snapshot;
}

/** A builder's `rename` that works on strings. */
export const onText = (rename) => (field, span) => {
  const name = rename(span.toString(), field);
  return name === undefined ? undefined : Span.of(name);
};
