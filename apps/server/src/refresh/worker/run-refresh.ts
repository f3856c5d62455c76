import { entryCount, SnapshotBuilder } from '@metricat/catalog';
import { connectorNamed, type ListingNotes, type Settings } from '@metricat/connectors';
import { MAX_WORKING_LENGTH, type Rule, RuleChain } from '@metricat/filters';
import { emptyReport, recordLoss, type Report, SAMPLE_COUNT } from './report';
import { warningsFromCounts } from './report-warnings';

const MAX_NAME_LENGTH = 4096;

export interface RefreshJob {
  name: string;
  connector: string;
  settings: Settings;
  filters: Rule[];
  instanceId: string;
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
  const backend = connectorNamed(job.connector).open(job.settings, {
    origin: job.name,
    instanceId: job.instanceId,
    signal,
  });
  const rules = new RuleChain(job.filters);
  const builder = new SnapshotBuilder({
    rename: (field, name) => rules.apply(field, name),
    maxNameLength: MAX_NAME_LENGTH,
  });
  const report = emptyReport();
  const notes: ListingNotes = {
    skip(name, loss) {
      report.counts.listed++;
      recordLoss(report, loss, name);
    },
    warn: (message) => report.warnings.push(message),
  };

  function add(names: string[], route: string): void {
    report.counts.listed += names.length;
    for (const name of names) {
      const isTooLong = name.length > MAX_WORKING_LENGTH;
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
  report.warnings.push(...warningsFromCounts(report, job.settings.pattern), ...rules.warnings());
  return { report, bytes: snapshot.checksum === job.knownChecksum ? undefined : snapshot.bytes };
}
