import { entryCount, SnapshotBuilder } from '@metricat/catalog';
import { BackendError, type ListingNotes } from '@metricat/connectors';
import { type Rule, RuleChain } from '@metricat/filters';
import { type Connection, openBackend } from '../../access/connection';
import type { Limits } from '../../config/config';
import { emptyReport, recordLoss, type Report, SAMPLE_COUNT } from './report';
import { warningsFromCounts } from './report-warnings';

/** A listed name holds an origin, a source, a metric and more, and rules may yet shorten them. */
const NAMES_PER_LISTED_NAME = 4;

export interface RefreshJob {
  connection: Connection;
  filters: Rule[];
  limits: Limits;
  /** Of the snapshot that is being served. */
  knownChecksum: string | null;
}

export interface RefreshResult {
  report: Report;
  /** The new snapshot; absent if it equals the known one. */
  bytes?: Uint8Array<ArrayBuffer>;
}

/** Lists a back end, maps and filters its series, and builds their snapshot. */
export async function runRefresh(job: RefreshJob, signal: AbortSignal): Promise<RefreshResult> {
  const { connection, limits } = job;
  const backend = openBackend(connection, signal);
  const rules = new RuleChain(job.filters, limits.rewrite_growth);
  const builder = new SnapshotBuilder({
    rename: (field, name) => rules.apply(field, name),
    maxNameLength: limits.name_length,
  });
  const report = emptyReport();
  function count(listed: number): void {
    report.counts.listed += listed;
    if (report.counts.listed > limits.series)
      throw new BackendError(`the back end lists more than ${limits.series} series (limits.series)`);
  }
  const notes: ListingNotes = {
    skip(name, loss) {
      count(1);
      recordLoss(report, loss, name);
    },
    warn: (message) => report.warnings.push(message),
  };

  function add(names: string[], route: string): void {
    count(names.length);
    for (const name of names) {
      const isTooLong = name.length > NAMES_PER_LISTED_NAME * limits.name_length;
      const entry = isTooLong ? undefined : backend.map(name);
      const outcome = entry ? builder.add(name, entry, route) : isTooLong ? 'invalid' : 'unmatched';
      if (outcome !== 'kept') recordLoss(report, outcome, name);
    }
  }
  for await (const { names, via = [] } of backend.list(notes)) add(names, via.join(' '));
  signal.throwIfAborted();

  const { snapshot, duplicates } = builder.finish(SAMPLE_COUNT);
  report.counts.entries = entryCount(snapshot);
  report.counts.duplicates = duplicates.count;
  report.samples.duplicates = duplicates.samples;
  report.warnings.push(...warningsFromCounts(report, connection.settings.pattern), ...rules.warnings());
  return { report, bytes: snapshot.checksum === job.knownChecksum ? undefined : snapshot.bytes };
}
