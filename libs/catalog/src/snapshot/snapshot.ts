import type { Details } from '../details';
import type { Field } from '../entry';
import type { NameTable } from '../names/name-table';
import type { Postings } from '../postings';
import type { EntryDetails } from './entry-details';
import type { FurtherSeries } from './further-series';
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
  /** Absent if every entry stands for one series. */
  readonly furtherSeries?: FurtherSeries;
  /** Absent if nothing is known of any entry. */
  readonly details?: EntryDetails;
}

/** Immutable. Its columns are views of `bytes`, which is also its stored form. */
export interface Snapshot extends SnapshotColumns {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly checksum: string;
}

/** The series that one provider mapped to an entry. */
export interface EntrySeries {
  /** Their names, in the order listed: at least one, and at most MAX_SERIES_PER_ENTRY. */
  locators: string[];
  /** How many more there are. */
  omitted: number;
}

export const entryCount = (snapshot: SnapshotColumns): number => snapshot.metricsOfGroup.values.length;

/** The name of an entry's first series, as it would be with another source. */
export function firstLocatorWith(snapshot: SnapshotColumns, entry: number, source: string): string {
  const { locatorTemplates: templates, names, metricsOfGroup } = snapshot;
  const metric = names.metric.name(metricsOfGroup.values[entry]!);
  return fillTemplate(templates.table, templates.idOf(entry), source, metric);
}

export function seriesOf(snapshot: SnapshotColumns, entry: number): EntrySeries {
  const { listedSources, furtherSeries, names, metricsOfGroup } = snapshot;
  const first = firstLocatorWith(snapshot, entry, listedSources.textOf(entry));
  return {
    locators: [
      first,
      ...(furtherSeries?.locatorsOf(entry, names.metric.name(metricsOfGroup.values[entry]!)) ?? []),
    ],
    omitted: furtherSeries?.omittedOf(entry) ?? 0,
  };
}

export const detailsOf = ({ details, metricsOfGroup }: SnapshotColumns, entry: number): Details =>
  details?.value(details.idOf(entry, metricsOfGroup.values[entry]!)) ?? {};
