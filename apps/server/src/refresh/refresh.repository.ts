import { randomUUID } from 'node:crypto';
import type { Difference, Snapshot, SourceChanges } from '@metricat/catalog';
import { Injectable } from '@nestjs/common';
import { Semaphore } from 'async-mutex';
import { type EntityManager, LessThanOrEqual } from 'typeorm';
import { SnapshotsRepository } from '../catalog/snapshots.repository';
import { Config } from '../config/config';
import { Database, type Work } from '../database/database';
import { CatalogChange } from '../database/entities/catalog-change.entity';
import { Provider } from '../database/entities/provider.entity';
import { RefreshState } from '../database/entities/refresh-state.entity';
import { dueTime } from './schedule';
import type { Report, Shrinkage } from '../database/refresh-report';
import { Outbox } from '../webhooks/outbox';

const KEPT_CHANGES = 20;
const LARGE_SNAPSHOT_BYTES = 2 ** 20;
const RELEASED = { ticket: null, leaseUntil: 0 };

/** The right to run one refresh, with the provider and its state as they were at the start. */
export interface Claim {
  provider: Provider;
  state: RefreshState;
  ticket: string;
}

export interface Success {
  report: Report;
  /** Absent if the snapshot is unchanged. It has no `difference` if the one that it replaces could not be read. */
  update?: { snapshot: Snapshot; difference?: Difference; sources: SourceChanges };
  /** The one of the report's warnings that the next refresh will not repeat, and so must be logged. */
  warning?: string;
}

export interface Failure {
  error: string;
  heldBack?: Shrinkage;
}

export type Outcome = { durationMs: number } & (Success | Failure);

async function recordChange(
  manager: EntityManager,
  providerId: string,
  time: number,
  difference: Difference,
): Promise<void> {
  if (difference.added + difference.removed === 0) return;
  const sequence = ((await manager.maximum(CatalogChange, 'sequence', { providerId })) ?? 0) + 1;
  await manager.insert(CatalogChange, { providerId, sequence, time, difference });
  if (sequence > KEPT_CHANGES)
    await manager.delete(CatalogChange, { providerId, sequence: LessThanOrEqual(sequence - KEPT_CHANGES) });
}

function stateAfter({ provider, state }: Claim, outcome: Outcome, now: number): Partial<RefreshState> {
  const heldBack = ('error' in outcome ? outcome.heldBack : undefined) ?? null;
  const attempt = { served: state.requested, lastAttempt: now, durationMs: outcome.durationMs, heldBack };
  if ('error' in outcome) {
    // PostgreSQL's text cannot hold a zero character.
    const error = outcome.error.replaceAll('\0', ' ');
    return { ...attempt, error, failures: state.failures + 1, totalFailures: state.totalFailures + 1 };
  }
  const { report, update } = outcome;
  const success = { lastSuccess: now, error: null, failures: 0, report, snapshotRevision: provider.revision };
  return { ...attempt, ...success, ...(update && { snapshotChecksum: update.snapshot.checksum }) };
}

/** Claims refreshes, and saves what comes of them. */
@Injectable()
export class RefreshRepository {
  /** How long a claim holds without being renewed. A process that is alone with its database needs none. */
  readonly leaseMs: number;
  /** Refreshes queue here, not at the database, where users' changes would have to wait behind them. */
  private readonly turns: Semaphore;

  constructor(
    private readonly database: Database,
    private readonly snapshots: SnapshotsRepository,
    private readonly outbox: Outbox,
    config: Config,
  ) {
    this.leaseMs = database.isShared ? config.refresh.lease_seconds * 1000 : 0;
    this.turns = new Semaphore(Math.ceil(database.connectionCount / 2));
  }

  /** Undefined if the provider is gone, is not due after all, or another replica has it. */
  tryClaim(providerId: string): Promise<Claim | undefined> {
    return this.writeInTurn('starting', async (manager) => {
      const state = await manager.findOne(RefreshState, {
        where: { providerId },
        lock: this.database.lock('pessimistic_write'),
      });
      const provider = await manager.findOneBy(Provider, { id: providerId });
      const now = await this.database.clock(manager);
      if (!provider || !state || (dueTime({ provider, state, problem: undefined }) ?? Infinity) > now)
        return undefined;
      if (state.ticket !== null) await this.database.evict(manager, state.ticket);
      const ticket = randomUUID();
      await manager.update(
        RefreshState,
        { providerId },
        { ticket, leaseUntil: this.leaseMs && now + this.leaseMs },
      );
      await this.database.announce(manager, { providerId });
      return { provider, state, ticket };
    });
  }

  /** False if the claim has been lost. */
  tryRenew({ provider, ticket }: Claim): Promise<boolean> {
    return this.database.write(async (manager) => {
      const leaseUntil = (await this.database.clock(manager)) + this.leaseMs;
      const { affected } = await manager.update(
        RefreshState,
        { providerId: provider.id, ticket },
        { leaseUntil },
      );
      return affected !== 0;
    });
  }

  release({ provider, ticket }: Claim): Promise<void> {
    return this.writeInTurn('ending', async (manager) => {
      await manager.update(RefreshState, { providerId: provider.id, ticket }, RELEASED);
      await this.database.announce(manager, { providerId: provider.id });
    });
  }

  /**
   * Gives the claim up, and saves the outcome with its snapshot in one transaction. Saves nothing, and
   * says so, if the claim was lost, or the provider was changed, disabled or deleted in the meantime.
   */
  async finish(claim: Claim, outcome: Outcome): Promise<boolean> {
    const isLarge =
      'update' in outcome && (outcome.update?.snapshot.bytes.length ?? 0) > LARGE_SNAPSHOT_BYTES;
    const isSaved = await this.writeInTurn(
      'ending',
      (manager) => this.save(manager, claim, outcome),
      isLarge,
    );
    if (!isSaved) await this.release(claim);
    return isSaved;
  }

  changes(providerId: string): Promise<CatalogChange[]> {
    return this.database.read((manager) =>
      manager.find(CatalogChange, { where: { providerId }, order: { sequence: 'DESC' } }),
    );
  }

  /** A refresh that has ended goes before one that is to start, so that results are served as they come. */
  private writeInTurn<T>(stage: 'starting' | 'ending', work: Work<T>, isLarge = false): Promise<T> {
    return this.turns.runExclusive(
      () => this.database.write(work, { isLarge }),
      1,
      stage === 'ending' ? 1 : 0,
    );
  }

  private async save(manager: EntityManager, claim: Claim, outcome: Outcome): Promise<boolean> {
    const {
      ticket,
      provider: { id: providerId, revision },
    } = claim;
    await this.database.sign(manager, ticket);
    const where = { id: providerId, revision, enabled: true };
    if (!(await manager.findOne(Provider, { where, lock: this.database.lock('for_key_share') })))
      return false;

    // The long write comes before the state's row is locked, so the lease can be renewed, or taken over.
    const update = 'update' in outcome ? outcome.update : undefined;
    if (update) await this.snapshots.write(manager, providerId, ticket, update.snapshot);
    const now = await this.database.clock(manager);
    const { affected } = await manager.update(
      RefreshState,
      { providerId, ticket },
      { ...stateAfter(claim, outcome, now), ...RELEASED },
    );
    if (affected === 0) {
      await this.snapshots.drop(manager, providerId, ticket);
      return false;
    }
    if (update) await this.snapshots.keepOnly(manager, providerId, ticket);
    const { difference, sources } = update ?? {};
    if (difference) await recordChange(manager, providerId, now, difference);
    await this.outbox.noteHealth(manager, claim.provider, 'error' in outcome ? outcome.error : null);
    if (difference && sources) await this.outbox.noteChange(manager, claim.provider, difference, sources);
    await this.database.announce(manager, { providerId });
    return true;
  }
}
