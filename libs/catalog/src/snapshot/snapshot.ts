import type { Field } from '../entry';
import type { NameTable } from '../names/name-table';
import type { Postings } from '../postings';
import { fillTemplate } from './locator';
import type { TextColumn } from './text-column';

/**
 * One provider's entries, sorted by origin, source and metric. A group is the run of entries that
 * share an origin and a source, and an entry's number is its position in `metricsOfGroup.values`.
 */
export interface SnapshotColumns {
  readonly names: Record<Field, NameTable>;
  readonly originOfGroup: Uint32Array;
  readonly sourceOfGroup: Uint32Array;
  readonly metricsOfGroup: Postings;
  readonly groupsOfMetric: Postings;
  readonly locatorTemplates: TextColumn;
  readonly listedSources: TextColumn;
  /** The instances that an entry has passed through, separated by spaces; empty for one's own. */
  readonly routes: TextColumn;
}

/** Immutable. Its columns are views of `bytes`, which is also its stored form. */
export interface Snapshot extends SnapshotColumns {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly checksum: string;
}

export const entryCount = (snapshot: SnapshotColumns): number => snapshot.metricsOfGroup.values.length;

export function locatorOf(snapshot: SnapshotColumns, entry: number): string {
  const { locatorTemplates, listedSources, names, metricsOfGroup } = snapshot;
  const metric = names.metric.name(metricsOfGroup.values[entry]!);
  return fillTemplate(
    locatorTemplates.table,
    locatorTemplates.idOf(entry),
    listedSources.textOf(entry),
    metric,
  );
}
