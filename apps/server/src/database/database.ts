import { Subject } from 'rxjs';
import type { EntityManager } from 'typeorm';

/** The database is out of reach, full or read-only. The message is fit to show to users. */
export class DatabaseUnavailableError extends Error {
  override readonly name = 'DatabaseUnavailableError';

  constructor(cause: string) {
    super(`the database cannot be used: ${cause}`);
  }
}

const PROBE_MS = 2000;

export type Work<T> = (manager: EntityManager) => Promise<T>;

export type LockMode = 'pessimistic_write' | 'for_key_share';

/** Word from one replica to the others. Without an id, it is about every provider. */
export interface Notice {
  providerId?: string;
  /** From a replica that cannot write: what the provider's count of requested refreshes should reach. */
  requested?: number;
  /** Of that request. */
  acceptsLoss?: boolean;
}

/** The only way to the database, and all that differs between SQLite and PostgreSQL. */
export abstract class Database {
  readonly notices = new Subject<Notice>();
  /** Why it is out of reach at the moment. */
  outage: string | undefined;
  /** Runs from when a write fails until one succeeds. */
  private probe: NodeJS.Timeout | undefined;

  abstract readonly installationId: string;
  /** Other replicas may be using it. */
  abstract readonly isShared: boolean;
  /** How many transactions it runs at a time. */
  abstract readonly connectionCount: number;
  /** No other replica that refreshes was running when this one started. */
  abstract readonly isFirst: boolean;

  /** A statement that changes nothing, but has to be written all the same. */
  protected abstract readonly idleWrite: string;

  get isHealthy(): boolean {
    return this.outage === undefined && this.probe === undefined;
  }

  /** One transaction. After a deadlock, the work is run again. */
  async write<T>(work: Work<T>, { isLarge = false } = {}): Promise<T> {
    try {
      const result = await this.commit(work, isLarge);
      this.stopProbing();
      return result;
    } catch (error) {
      if (error instanceof DatabaseUnavailableError)
        this.probe ??= setInterval(
          () => void this.write((manager) => manager.query(this.idleWrite)).catch(() => undefined),
          PROBE_MS,
        ).unref();
      throw error;
    }
  }

  private stopProbing(): void {
    clearInterval(this.probe);
    this.probe = undefined;
  }

  /** The work sees one state of the database throughout. */
  abstract read<T>(work: Work<T>): Promise<T>;
  protected abstract commit<T>(work: Work<T>, isLarge: boolean): Promise<T>;
  /** The `lock` option for a row that is read in order to be changed. */
  abstract lock(mode: LockMode): { mode: LockMode } | undefined;
  /** Reaches the other replicas when the transaction commits. */
  abstract announce(manager: EntityManager, notice: Notice): Promise<void>;
  abstract hasRefreshingReplica(manager: EntityManager): Promise<boolean>;
  /** Names the transaction after a ticket, so that whoever takes the ticket's place can `evict` it. */
  abstract sign(manager: EntityManager, ticket: string): Promise<void>;
  abstract evict(manager: EntityManager, ticket: string): Promise<void>;

  /** The time on the database's clock, which all replicas share. */
  abstract clock(manager: EntityManager): Promise<number>;
  /** An estimate of `clock`, for setting timers. */
  abstract now(): number;

  abstract close(): Promise<void>;
}
