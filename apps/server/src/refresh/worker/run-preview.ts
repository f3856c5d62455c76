import { FIELDS } from '@metricat/catalog';
import { type Backend, BackendError } from '@metricat/connectors';
import { RuleChain } from '@metricat/filters';
import { openBackend } from '../../access/connection';
import { Intake, TooManySeriesError, type Witness } from './intake';
import type { GivenName, Job, JobResult, Trace, TracedSeries } from './messages';

function tracing(job: Job, series: TracedSeries[]): Witness {
  const rules = new RuleChain(job.filters, job.limits.rewrite_growth);
  const seen = new Set<string>();
  return (name, outcome, mapped, isSkipped) => {
    const { entry = null, steps = [] } = mapped ? rules.trace(mapped) : {};
    const key = FIELDS.map((field) => entry?.[field]).join('\n');
    const isRepeat = outcome === 'kept' && seen.has(key);
    if (outcome === 'kept') seen.add(key);
    series.push({
      name,
      outcome: isRepeat ? 'duplicates' : outcome,
      mapped: mapped ?? null,
      entry,
      steps,
      ...(isSkipped && { skipped: true }),
    });
  };
}

async function feed(intake: Intake, backend: Backend, names: GivenName[] | undefined): Promise<void> {
  if (!names) for await (const batch of backend.list(intake)) intake.add(batch);
  for (const { name, skipped } of names ?? []) {
    if (skipped) intake.skip(name, skipped);
    else intake.add({ names: [name] });
  }
}

/** A refresh that stops early, keeps no snapshot, and tells what became of each series. */
export async function runPreview(job: Job, signal: AbortSignal): Promise<JobResult> {
  const { preview_series: most, preview_seconds: seconds } = job.limits;
  const overdue = new AbortController();
  const deadline = setTimeout(() => overdue.abort(), seconds * 1000);
  signal.addEventListener('abort', () => {
    clearTimeout(deadline);
    overdue.abort();
  });

  const trace: Trace = { series: [], truncated: false };
  const backend = openBackend(job.connection, overdue.signal);
  const intake = new Intake(job, backend, most, tracing(job, trace.series));
  try {
    await feed(intake, backend, job.preview?.names);
  } catch (error) {
    signal.throwIfAborted();
    if (!overdue.signal.aborted && !(error instanceof TooManySeriesError)) throw error;
    if (trace.series.length === 0)
      throw new BackendError(`the back end listed nothing in ${seconds} s (limits.preview_seconds)`);
    trace.truncated = true;
  }
  intake.finish();
  return { report: intake.report, trace };
}
