import { randomUUID } from 'node:crypto';
import type { Difference, Snapshot } from '@metricat/catalog';
import { Injectable } from '@nestjs/common';
import { type EntityManager, LessThanOrEqual } from 'typeorm';
import { SnapshotsRepository } from '../catalog/snapshots.repository';
import { Database } from '../database/database';
import { CatalogChange } from '../database/entities/catalog-change.entity';
import { Provider } from '../database/entities/provider.entity';
import { RefreshState } from '../database/entities/refresh-state.entity';
import { providerNotFound } from '../directory/provider-directory';
import { dueTime } from './schedule';
import type { Report } from './worker/report';

const KEPT_CHANGES = 20;

/** The right to run one refresh, with the provider and its state as they were at the start. */
export interface Claim {
  provider: Provider;
  state: RefreshState;
  ticket: string;
}

export type Outcome = { durationMs: number } & (
  | { error: string }
  | {
      report: Report;
      /** Absent if the snapshot is unchanged. */ update?: { snapshot: Snapshot; difference: Difference };
    }
);

async function recordChange(
  manager: EntityManager,
  providerId: string,
  time: number,
  difference: Difference,
): Promise<void> {
  if (difference.added + difference.removed === 0) return;
  const sequence = ((await manager.maximum(CatalogChange, 'sequence', { providerId })) ?? 0) + 1;
  await manager.insert(CatalogChange, { providerId, sequence, time, difference });
  await manager.delete(CatalogChange, { providerId, sequence: LessThanOrEqual(sequence - KEPT_CHANGES) });
}

@Injectable()
export class RefreshRepository {
  constructor(
    private readonly database: Database,
    private readonly snapshots: SnapshotsRepository,
  ) {}

  /** Gives the number that `served` will reach when a refresh begun after now has ended. */
  request(providerId: string): Promise<number> {
    return this.database.transaction(async (manager) => {
      await manager.increment(RefreshState, { providerId }, 'requested', 1);
      const state = await manager.findOneBy(RefreshState, { providerId });
      if (!state) throw providerNotFound();
      return state.requested;
    });
  }

  async requestAll(): Promise<void> {
    await this.database.transaction((manager) =>
      manager.updateAll(RefreshState, { requested: () => 'requested + 1' }),
    );
  }

  /** Undefined if the provider is gone, or turns out not to be due. */
  tryClaim(providerId: string): Promise<Claim | undefined> {
    return this.database.transaction(async (manager) => {
      const provider = await manager.findOneBy(Provider, { id: providerId });
      const state = await manager.findOneBy(RefreshState, { providerId });
      if (!provider || !state || (dueTime({ provider, state, problem: undefined }) ?? Infinity) > Date.now())
        return undefined;
      const ticket = randomUUID();
      await manager.update(RefreshState, { providerId }, { ticket });
      return { provider, state, ticket };
    });
  }

  /**
   * Gives the claim up, and saves the outcome with its snapshot in one transaction. Saves nothing, and
   * says so, if the provider was changed, disabled or deleted in the meantime.
   */
  finish({ provider, state, ticket }: Claim, outcome?: Outcome): Promise<boolean> {
    const { id: providerId, revision } = provider;
    return this.database.transaction(async (manager) => {
      const { affected } = await manager.update(RefreshState, { providerId, ticket }, { ticket: null });
      if (
        !outcome ||
        affected === 0 ||
        !(await manager.existsBy(Provider, { id: providerId, revision, enabled: true }))
      )
        return false;

      const now = Date.now();
      const attempt = { served: state.requested, lastAttempt: now, durationMs: outcome.durationMs };
      if ('error' in outcome) {
        await manager.update(
          RefreshState,
          { providerId },
          { ...attempt, error: outcome.error, failures: state.failures + 1 },
        );
        return true;
      }
      const { report, update } = outcome;
      const success = { lastSuccess: now, error: null, failures: 0, report, snapshotRevision: revision };
      await manager.update(
        RefreshState,
        { providerId },
        { ...attempt, ...success, ...(update && { snapshotChecksum: update.snapshot.checksum }) },
      );
      if (update) {
        await this.snapshots.write(manager, providerId, update.snapshot);
        await recordChange(manager, providerId, now, update.difference);
      }
      return true;
    });
  }

  changes(providerId: string): Promise<CatalogChange[]> {
    return this.database.transaction((manager) =>
      manager.find(CatalogChange, { where: { providerId }, order: { sequence: 'DESC' } }),
    );
  }
}
