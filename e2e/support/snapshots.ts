import { SnapshotBuilder } from '@metricat/catalog';

/** A snapshot of `[origin, source, metric]` rows, as they are. */
export function snapshotOf(rows, route = '') {
  const builder = new SnapshotBuilder({ rename: (_, name) => name, maxNameLength: 100 });
  for (const [origin, source, metric] of rows)
    builder.add(`${source}.${metric}`, { origin, source, metric }, route);
  return builder.finish(0).snapshot;
}
