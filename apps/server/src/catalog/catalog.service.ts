import { runToEnd } from '@metricat/base';
import {
  Catalog,
  decodeSnapshot,
  type Member,
  NewerSnapshotError,
  type Snapshot,
  SnapshotFormatError,
} from '@metricat/catalog';
import { Injectable } from '@nestjs/common';
import { Config } from '../config/config';
import type { RefreshState } from '../database/entities/refresh-state.entity';
import { ProviderDirectory, type ProviderRecord } from '../directory/provider-directory';
import { Log, stackOf } from '../logging/log';
import { MergePace } from './merge-pace';
import { SnapshotsRepository } from './snapshots.repository';
import { TaskRunner } from '../workers/task-runner';

const RETRY_MS = 2000;

const isSameMember = (a: Member | undefined, b: Member): boolean =>
  a?.name === b.name && a.priority === b.priority && a.snapshot === b.snapshot;

const isOwedRefresh = ({ provider, state, problem }: ProviderRecord): boolean =>
  provider.enabled && problem === undefined && state.requested > state.served;

/** Keeps the served catalog in step with the directory, swapping in one whole catalog for another. */
@Injectable()
export class CatalogService {
  current = runToEnd(Catalog.build([]));
  /** The members of `current`, by provider id. */
  private served = new Map<string, Member>();
  /** Snapshots that this process has just made, which need not be read back. */
  private readonly offered = new Map<string, Snapshot>();
  /** Stored snapshots in a newer format, by provider id, so that each is read and reported once. */
  private readonly unreadable = new Map<string, { checksum: string; reason: string }>();
  private latestPass = Promise.resolve();
  private isPassWaiting = false;
  private readonly pace = new MergePace(() => this.directory.all().some(isOwedRefresh));

  constructor(
    private readonly directory: ProviderDirectory,
    private readonly snapshots: SnapshotsRepository,
    private readonly tasks: TaskRunner,
    private readonly config: Config,
    private readonly log: Log,
  ) {
    directory.changes.subscribe(() => this.follow());
  }

  /** Resolves once `current` reflects all that the directory holds now. */
  settled(): Promise<void> {
    if (this.isPassWaiting) this.pace.hurry();
    return this.latestPass;
  }

  snapshotOf(providerId: string): Snapshot | undefined {
    return this.served.get(providerId)?.snapshot;
  }

  isServing({ providerId, snapshotChecksum }: RefreshState): boolean {
    return (this.snapshotOf(providerId)?.checksum ?? null) === snapshotChecksum;
  }

  /** Why this release cannot serve the provider's stored snapshot, if that is so. */
  whyUnreadable({ providerId, snapshotChecksum }: RefreshState): string | undefined {
    const known = this.unreadable.get(providerId);
    return known?.checksum === snapshotChecksum ? known.reason : undefined;
  }

  offer(providerId: string, snapshot: Snapshot): void {
    this.offered.set(providerId, snapshot);
  }

  /** Changes that come during a pass share the next one. */
  private follow(): void {
    if (this.isPassWaiting) return;
    this.isPassWaiting = true;
    this.latestPass = this.latestPass
      .then(async () => {
        await this.pace.rest();
        this.isPassWaiting = false;
        return this.rebuild();
      })
      .catch((error: unknown) => {
        this.log.error({ stack: stackOf(error) }, 'the catalog could not be updated');
        setTimeout(() => this.follow(), RETRY_MS).unref();
      });
  }

  private async rebuild(): Promise<void> {
    const members = new Map<string, Member>();
    for (const record of this.directory.all()) {
      const { id, name, priority, enabled } = record.provider;
      const snapshot = enabled ? await this.snapshotFor(record) : undefined;
      if (snapshot) members.set(id, { name, priority, snapshot });
    }
    const isUnchanged =
      members.size === this.served.size &&
      [...members].every(([id, member]) => isSameMember(this.served.get(id), member));
    if (!isUnchanged) {
      const started = performance.now();
      this.current = await this.tasks.run(Catalog.build([...members.values()], this.current));
      this.pace.merged(performance.now() - started);
      this.served = members;
    }
    for (const [id, snapshot] of this.offered) {
      if (snapshot.checksum === this.snapshotOf(id)?.checksum || !this.directory.find(id)?.provider.enabled)
        this.offered.delete(id);
    }
  }

  private async snapshotFor({ provider, state }: ProviderRecord): Promise<Snapshot | undefined> {
    const checksum = state.snapshotChecksum;
    if (checksum === null) return undefined;
    const served = this.snapshotOf(provider.id);
    const inMemory = [served, this.offered.get(provider.id)].find(
      (snapshot) => snapshot?.checksum === checksum,
    );
    if (inMemory) return inMemory;
    if (this.whyUnreadable(state) !== undefined) return served;

    const bytes = await this.snapshots.read(provider.id, checksum);
    try {
      // Without bytes, a newer snapshot has replaced this one, and its own pass will follow.
      return bytes ? await this.tasks.run(decodeSnapshot(bytes)) : served;
    } catch (error) {
      if (error instanceof NewerSnapshotError) {
        // Newer replicas are serving it, so it stays in the database.
        const reason = `the stored catalog was written by a newer metricat (${error.message}): upgrade this one`;
        this.unreadable.set(provider.id, { checksum, reason });
        this.log.warn({ provider: provider.name }, reason);
        return served;
      }
      if (!(error instanceof SnapshotFormatError)) throw error;
      const message = `the stored catalog is damaged (${error.message}) and must be rebuilt`;
      this.log.error({ provider: provider.name }, message);
      // An instance that does not refresh may not be able to write either.
      if (!this.config.refresh.enabled) return served;
      await this.snapshots.discard(provider.id, checksum, message);
      await this.directory.sync(provider.id);
      return undefined;
    }
  }
}
