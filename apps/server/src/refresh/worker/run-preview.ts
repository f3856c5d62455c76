import type { Task } from '@metricat/base';
import { spansOf, withNulls } from '@metricat/catalog';
import { type Backend, BackendError, type Batch, stringsOf } from '@metricat/connectors';
import { type EntryTrace, RuleTracer } from '@metricat/filters';
import { TaskRunner } from '../../workers/task-runner';
import { Intake, NAMES_PER_LISTED_NAME, TooManySeriesError, type Witness } from './intake';
import { listFromAny } from './list-from-any';
import type { GivenName, Job, JobResult } from './messages';
import { TraceLog } from './trace-log';

const UNMAPPED: EntryTrace = { entry: null, steps: [] };

/** The thread is shared with refreshes, and the pool sends none to a thread that is never idle. */
const tasks = new TaskRunner({ sliceMs: 10, afterRest: (resume) => setTimeout(resume, 1) });

/** Takes series through the intake one at a time, each after its rules have run in slices. */
class Preview {
  readonly log: TraceLog;
  readonly intake: Intake;
  /** Whether the time has gone to the back end so far, or to the rules. */
  isWaitingForNames = false;
  readonly rules = new RuleTracer();
  private latest = UNMAPPED;

  constructor(
    private readonly job: Job,
    private readonly backend: Backend,
    private readonly signal: AbortSignal,
  ) {
    this.log = new TraceLog(job.filters.length);
    const capacity = { most: job.limits.preview_series, includesSkipped: true };
    this.intake = new Intake(job, backend, capacity, this.witness, {
      renameSeries: () => (this.latest.entry ? spansOf(this.latest.entry) : undefined),
      warnings: () => this.rules.warnings(),
    });
  }

  async feed(given: GivenName[] | undefined): Promise<void> {
    await this.run(this.rules.compile(this.job.filters, this.job.limits.rewrite_growth));
    if (given) return this.run(this.takeGiven(given));
    this.isWaitingForNames = true;
    for await (const batch of this.backend.list(this.intake)) {
      this.isWaitingForNames &&= batch.names.length === 0;
      await this.run(this.take(batch));
    }
  }

  private async run(task: Task<void>): Promise<void> {
    await tasks.pause();
    return tasks.run(task, () => this.signal.aborted);
  }

  private *takeGiven(given: GivenName[]): Task<void> {
    for (const { name, skipped, details } of given) {
      if (skipped) this.intake.skip(name, skipped);
      // Details that follow from a name and the settings are worked out again, since the settings may be new.
      else yield* this.take({ names: [name], details: this.backend.describe ? [] : [details] });
    }
  }

  private *take({ names, via, details }: Batch): Task<void> {
    const { name_length, preview_bytes, preview_series } = this.job.limits;
    for (const [position, name] of stringsOf(names).entries()) {
      if (this.log.size >= preview_bytes || this.intake.report.counts.listed === preview_series)
        throw new TooManySeriesError('the preview is full');
      const mapped = name.length > NAMES_PER_LISTED_NAME * name_length ? undefined : this.backend.map(name);
      this.latest = mapped ? yield* this.rules.trace(mapped) : UNMAPPED;
      this.intake.add({ names: [name], via, details: [details?.[position]] });
      yield;
    }
  }

  private readonly witness: Witness = ({ name, outcome, mapped, details, isSkipped }) =>
    this.log.add({
      name,
      outcome,
      mapped: mapped ?? null,
      ...(mapped ? this.latest : UNMAPPED),
      ...(details && { details: withNulls(details) }),
      ...(isSkipped && { skipped: true, skipped_with: this.job.preview?.digest }),
    });
}

/** A refresh that stops early, keeps no snapshot, and tells what became of each series. */
export async function runPreview(job: Job, signal: AbortSignal): Promise<JobResult> {
  const { preview_seconds: seconds } = job.limits;
  const overdue = new AbortController();
  const deadline = setTimeout(() => overdue.abort(), seconds * 1000);
  signal.addEventListener('abort', () => {
    clearTimeout(deadline);
    overdue.abort();
  });

  return listFromAny(job, overdue.signal, async (backend) => {
    const preview = new Preview(job, backend, overdue.signal);
    const { intake, log } = preview;
    let truncated = false;
    try {
      await preview.feed(job.preview?.names);
    } catch (error) {
      signal.throwIfAborted();
      if (!overdue.signal.aborted && !(error instanceof TooManySeriesError)) throw error;
      if (log.size === 0 && preview.isWaitingForNames)
        throw new BackendError(`the back end listed nothing in ${seconds} s (limits.preview_seconds)`);
      if (log.size === 0)
        intake.warn(`the rules got through no series in ${seconds} s (limits.preview_seconds)`);
      truncated = true;
    }
    intake.finish();
    return {
      report: intake.report,
      trace: { touched: log.touched, groups: preview.rules.groupCounts(), truncated },
      bytes: log.json(),
    };
  });
}
