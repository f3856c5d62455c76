import { diffSnapshots, viewSnapshot } from '@metricat/catalog';
import { messageOf } from '@metricat/connectors';
import { Injectable } from '@nestjs/common';
import { CatalogService } from '../catalog/catalog.service';
import { TaskRunner } from '../catalog/task-runner';
import { Database } from '../database/database';
import { Log } from '../logging/log';
import { type Claim, type Outcome, RefreshRepository } from './refresh.repository';
import { WorkerPool } from './worker-pool';
import { SAMPLE_COUNT } from './worker/report';

/** Carries out one claimed refresh, from the worker to the database. */
@Injectable()
export class Refresher {
  constructor(
    private readonly pool: WorkerPool,
    private readonly repository: RefreshRepository,
    private readonly catalog: CatalogService,
    private readonly tasks: TaskRunner,
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  /** Throws only if not even a failure can be saved. */
  async refresh(claim: Claim, signal: AbortSignal): Promise<void> {
    const started = performance.now();
    const elapsed = () => Math.round(performance.now() - started);
    try {
      const result = await this.produce(claim, signal);
      await this.save(claim, { ...result, durationMs: elapsed() });
    } catch (error) {
      if (signal.aborted) await this.repository.finish(claim);
      else await this.save(claim, { error: messageOf(error), durationMs: elapsed() });
    } finally {
      this.pool.warmUp();
    }
  }

  private async produce({ provider, state }: Claim, signal: AbortSignal) {
    const { name, connector, settings, filters } = provider;
    // The stored snapshot must be loaded, and found sound, before it is compared with.
    if (!this.catalog.isServing(state)) await this.catalog.settled();
    const previous = this.catalog.snapshotOf(provider.id);
    const knownChecksum = this.catalog.isServing(state) ? state.snapshotChecksum : null;

    const reply = await this.pool.run(
      { name, connector, settings, filters, instanceId: this.database.installationId, knownChecksum },
      signal,
    );
    if ('error' in reply) {
      if (reply.stack)
        this.log.error({ provider: name, stack: reply.stack }, 'a refresh met an internal error');
      throw new Error(reply.error);
    }
    const { report, bytes } = reply.result;
    if (!bytes) return { report };
    const snapshot = viewSnapshot(bytes);
    const difference = await this.tasks.run(
      diffSnapshots(previous, snapshot, SAMPLE_COUNT),
      () => signal.aborted,
    );
    return { report, update: { snapshot, difference } };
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
  }
}
