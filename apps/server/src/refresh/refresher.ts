import { messageOf } from '@metricat/base';
import { diffSnapshots, diffSources, viewSnapshot } from '@metricat/catalog';
import { Injectable } from '@nestjs/common';
import { UpstreamAccess } from '../access/upstream-access';
import { CatalogService } from '../catalog/catalog.service';
import { TaskRunner } from '../workers/task-runner';
import { Config } from '../config/config';
import { Log } from '../logging/log';
import { RefreshWorkers } from './refresh-workers';
import {
  type Claim,
  type Failure,
  type Outcome,
  RefreshRepository,
  type Success,
} from './refresh.repository';
import { SAMPLE_COUNT } from '../database/refresh-report';
import { ReadHealth } from '../reading/read-health';
import { NAMED_SOURCES } from '../webhooks/outbox';
import { refusalOf, shrinkageOf, warningOf } from './shrinkage';

const RENEWALS_PER_LEASE = 4;

/** Carries out one claimed refresh, from the worker to the database. */
@Injectable()
export class Refresher {
  /** For each refresh under way here, how many series it has listed. */
  readonly progress = new Map<string, number>();

  constructor(
    private readonly pool: RefreshWorkers,
    private readonly repository: RefreshRepository,
    private readonly catalog: CatalogService,
    private readonly reads: ReadHealth,
    private readonly tasks: TaskRunner,
    private readonly upstreams: UpstreamAccess,
    private readonly config: Config,
    private readonly log: Log,
  ) {}

  /** Aborts `controller` itself when time is up or the claim is lost. Throws only if not even a failure can be saved. */
  async refresh(claim: Claim, controller: AbortController): Promise<void> {
    const { signal } = controller;
    const seconds = this.config.limits.refresh_seconds;
    const overdue = new Error(`the refresh took more than ${seconds} s (limits.refresh_seconds)`);
    const deadline = setTimeout(() => controller.abort(overdue), seconds * 1000);
    const renewal = this.keepRenewing(claim, controller);
    const started = performance.now();
    const elapsed = () => Math.round(performance.now() - started);
    try {
      const result = await this.produce(claim, signal);
      const durationMs = elapsed();
      // Another replica may have found that its points cannot be read, and told the webhooks so.
      if (claim.state.knownFailing === 'read' && !('error' in result)) await this.reads.check(claim.provider);
      await this.save(claim, { ...result, durationMs });
    } catch (error) {
      if (signal.aborted && signal.reason !== overdue) await this.repository.release(claim);
      else
        await this.save(claim, { error: messageOf(signal.aborted ? overdue : error), durationMs: elapsed() });
    } finally {
      clearTimeout(deadline);
      clearInterval(renewal);
      this.progress.delete(claim.provider.id);
    }
  }

  private keepRenewing(claim: Claim, controller: AbortController): NodeJS.Timeout | undefined {
    const { leaseMs } = this.repository;
    const renew = async () => {
      // While the database is down, nobody else can take the claim either.
      if (!(await this.repository.tryRenew(claim).catch(() => true))) controller.abort();
    };
    return leaseMs > 0 ? setInterval(() => void renew(), leaseMs / RENEWALS_PER_LEASE) : undefined;
  }

  private async produce({ provider, state }: Claim, signal: AbortSignal): Promise<Success | Failure> {
    // The stored snapshot must be loaded, and found sound, before it is compared with.
    if (!this.catalog.isServing(state)) await this.catalog.settled();
    const previous = this.catalog.snapshotOf(provider.id);
    // It is not, if it is in a newer format or could not be loaded.
    const isComparable = this.catalog.isServing(state);
    const job = {
      connection: this.upstreams.connectionFor(provider),
      filters: provider.filters,
      limits: this.config.limits,
      knownChecksum: isComparable ? state.snapshotChecksum : null,
    };
    const reply = await this.pool.run(job, signal, (listed) => this.progress.set(provider.id, listed));
    if ('error' in reply) {
      if (reply.stack)
        this.log.error({ provider: provider.name, stack: reply.stack }, 'a refresh met an internal error');
      throw new Error(reply.error);
    }
    const { report, bytes } = reply.result;
    if (!bytes) return { report };
    const snapshot = viewSnapshot(bytes);
    const difference = isComparable
      ? await this.tasks.run(diffSnapshots(previous, snapshot, SAMPLE_COUNT), () => signal.aborted)
      : undefined;
    const shrinkage = shrinkageOf(state, snapshot, difference);
    const error = refusalOf(shrinkage, provider, state);
    if (error !== undefined) return { error, heldBack: shrinkage };
    const warning = warningOf(shrinkage);
    if (warning !== undefined) report.warnings.unshift(warning);
    const sources = await this.tasks.run(diffSources(previous, snapshot, NAMED_SOURCES));
    return { report, update: { snapshot, difference, sources }, warning };
  }

  private async save(claim: Claim, outcome: Outcome): Promise<void> {
    if (!(await this.repository.finish(claim, outcome))) return;
    const fields = { provider: claim.provider.name, duration_ms: outcome.durationMs };
    if ('error' in outcome) {
      this.log.warn({ ...fields, error: outcome.error }, 'refresh failed');
      return;
    }
    if (outcome.update) this.catalog.offer(claim.provider.id, outcome.update.snapshot);
    this.log.info({ ...fields, entries: outcome.report.counts.entries }, 'refreshed');
    if (outcome.warning !== undefined) this.log.warn({ provider: fields.provider }, outcome.warning);
  }
}
