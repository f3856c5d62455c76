import { Injectable, ServiceUnavailableException } from '@nestjs/common';
import { type EntityManager, LessThan } from 'typeorm';
import { Database } from '../database/database';
import { RefreshState } from '../database/entities/refresh-state.entity';
import { providerNotFound } from '../directory/provider-directory';

/** Counts the refreshes that are asked for. */
@Injectable()
export class RefreshRequestsRepository {
  constructor(private readonly database: Database) {}

  /** Gives the number that `served` will reach when a refresh begun after now has ended. */
  request(providerId: string, acceptsLoss: boolean): Promise<number> {
    return this.database.write(async (manager) => {
      const next = () => 'requested + 1';
      await manager.update(
        RefreshState,
        { providerId },
        { requested: next, ...(acceptsLoss && { accepted: next }) },
      );
      await this.database.announce(manager, { providerId });
      return this.requestedOf(manager, providerId);
    });
  }

  /** Like `request`, but writes nothing: the replicas that refresh hear of it, and call `raiseRequested`. */
  relayRequest(providerId: string, acceptsLoss: boolean): Promise<number> {
    return this.database.read(async (manager) => {
      const requested = (await this.requestedOf(manager, providerId)) + 1;
      await this.requireRefreshingReplica(manager);
      await this.database.announce(manager, { providerId, requested, acceptsLoss });
      return requested;
    });
  }

  /** Throws if no replica could carry out a refresh now. */
  checkReplicas(): Promise<void> {
    return this.database.read((manager) => this.requireRefreshingReplica(manager));
  }

  /** However many replicas call it, one refresh is owed. */
  raiseRequested(providerId: string, requested: number, acceptsLoss: boolean): Promise<void> {
    return this.database.write(async (manager) => {
      await manager.update(RefreshState, { providerId, requested: LessThan(requested) }, { requested });
      if (acceptsLoss)
        await manager.update(
          RefreshState,
          { providerId, served: LessThan(requested) },
          { accepted: requested },
        );
      await this.database.announce(manager, { providerId });
    });
  }

  requestAll(): Promise<void> {
    return this.database.write(async (manager) => {
      await manager.updateAll(RefreshState, { requested: () => 'requested + 1' });
      await this.database.announce(manager, {});
    });
  }

  private async requireRefreshingReplica(manager: EntityManager): Promise<void> {
    if (!(await this.database.hasRefreshingReplica(manager)))
      throw new ServiceUnavailableException('no replica that refreshes is running');
  }

  private async requestedOf(manager: EntityManager, providerId: string): Promise<number> {
    const state = await manager.findOneBy(RefreshState, { providerId });
    if (!state) throw providerNotFound();
    return state.requested;
  }
}
