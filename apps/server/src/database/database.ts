import { Subject } from 'rxjs';
import type { EntityManager } from 'typeorm';

/** The database is out of reach, full or read-only. The message is fit to show to users. */
export class DatabaseUnavailableError extends Error {
  override readonly name = 'DatabaseUnavailableError';
}

export type Work<T> = (manager: EntityManager) => Promise<T>;

export type LockMode = 'pessimistic_write' | 'for_key_share';

/** Word from one replica to the others. Without an id, it is about every provider. */
export interface Notice {
  providerId?: string;
  /** From a replica that cannot write: what the provider's count of requested refreshes should reach. */
  requested?: number;
}

/** The only way to the database, and all that differs between SQLite and PostgreSQL. */
export abstract class Database {
  readonly notices = new Subject<Notice>();
  /** Why it cannot be used at the moment. */
  fault: string | undefined;

  abstract readonly installationId: string;
  /** Other replicas may be using it. */
  abstract readonly isShared: boolean;
  /** No other replica that refreshes was running when this one started. */
  abstract readonly isFirst: boolean;

  /** The work sees one state of the database throughout. */
  abstract read<T>(work: Work<T>): Promise<T>;
  /** One transaction. After a deadlock, the work is run again. */
  abstract write<T>(work: Work<T>): Promise<T>;
  /** The `lock` option for a row that is read in order to be changed. */
  abstract lock(mode: LockMode): { mode: LockMode } | undefined;
  /** Reaches the other replicas when the transaction commits. */
  abstract announce(manager: EntityManager, notice: Notice): Promise<void>;
  abstract hasRefreshingReplica(manager: EntityManager): Promise<boolean>;

  /** The time on the database's clock, which all replicas share. */
  abstract clock(manager: EntityManager): Promise<number>;
  /** An estimate of `clock`, for setting timers. */
  abstract now(): number;

  abstract close(): Promise<void>;
}
