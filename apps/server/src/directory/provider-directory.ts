import { connectorNamed } from '@metricat/connectors';
import { InvalidInputError } from '@metricat/validation';
import { Injectable, NotFoundException } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { Subject } from 'rxjs';
import { Database } from '../database/database';
import { Provider } from '../database/entities/provider.entity';
import { RefreshState } from '../database/entities/refresh-state.entity';

const RETRY_MS = 1000;

export interface ProviderRecord {
  provider: Provider;
  state: RefreshState;
  /** Why the provider cannot run as it was saved: what a draft lacks. */
  problem: string | undefined;
}

export const providerNotFound = () => new NotFoundException('no provider has this id');

function problemOf({ connector, settings }: Provider): string | undefined {
  try {
    connectorNamed(connector).validate(settings);
    return undefined;
  } catch (error) {
    if (error instanceof InvalidInputError) return error.message;
    throw error;
  }
}

/** A copy in memory of the providers and their states, so that reads never wait for the database. */
@Injectable()
export class ProviderDirectory {
  /** Emits the id of each provider that has been read again, or found to be gone. */
  readonly changes = new Subject<string>();
  private readonly records = new Map<string, ProviderRecord>();
  private readonly syncs = new Mutex();
  private retry: NodeJS.Timeout | undefined;

  constructor(private readonly database: Database) {
    database.notices.subscribe(({ providerId }) => void this.catchUp(providerId));
  }

  all(): ProviderRecord[] {
    return [...this.records.values()];
  }

  find(id: string): ProviderRecord | undefined {
    return this.records.get(id);
  }

  get(id: string): ProviderRecord {
    const record = this.find(id);
    if (!record) throw providerNotFound();
    return record;
  }

  /** Whoever writes to the database calls this after the commit. If it fails, it tries again by itself. */
  async catchUp(id?: string): Promise<void> {
    try {
      await this.sync(id);
    } catch {
      clearTimeout(this.retry);
      this.retry = setTimeout(() => void this.catchUp(), RETRY_MS).unref();
    }
  }

  /** Reads one provider again, or all. */
  sync(id?: string): Promise<void> {
    return this.syncs.runExclusive(async () => {
      const { providers, states } = await this.database.read(async (manager) => ({
        providers: await manager.findBy(Provider, id === undefined ? {} : { id }),
        states: await manager.findBy(RefreshState, id === undefined ? {} : { providerId: id }),
      }));
      const stateOf = new Map(states.map((state) => [state.providerId, state]));
      const gone = new Set(id === undefined ? this.records.keys() : [id]);
      for (const provider of providers) {
        const state = stateOf.get(provider.id);
        if (!state) continue;
        const known = this.records.get(provider.id);
        const problem = known?.provider.revision === provider.revision ? known.problem : problemOf(provider);
        this.records.set(provider.id, { provider, state, problem });
        gone.delete(provider.id);
      }
      for (const goneId of gone) this.records.delete(goneId);
      for (const changedId of [...gone, ...stateOf.keys()]) this.changes.next(changedId);
    });
  }
}
