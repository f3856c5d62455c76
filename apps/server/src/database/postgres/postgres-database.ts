import { randomUUID } from 'node:crypto';
import { errorCode } from '@metricat/connectors';
import { Semaphore } from 'async-mutex';
import pg from 'pg';
import { type DataSource, type EntityManager, QueryFailedError } from 'typeorm';
import { z } from 'zod';
import type { Config } from '../../config/config';
import { describeSystemError } from '../../config/system-errors';
import type { Log } from '../../logging/log';
import { createDataSource } from '../data-source';
import { Database, DatabaseUnavailableError, type LockMode, type Notice, type Work } from '../database';
import { Installation } from '../entities/installation.entity';
import { checkSchema } from '../schema-check';
import { clientOptions, POOL_SIZE } from './connection-options';
import { CHANNEL, CLOCK, Listener, LOCKS } from './listener';

const DEADLOCK = '40P01';
const MAX_ATTEMPTS = 3;
/** Connection, transaction state, privilege, resources, shut-down and I/O. */
const FAULTS = /^(?:08|25|42501|53|57|58)/;

const LIST_TABLES = 'SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()';
const REFRESHING_REPLICAS = `SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objid = ${LOCKS.refreshing}
  AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;

const clockRows = z.tuple([z.object({ now: z.number() })]);
const notice = z.object({
  from: z.string(),
  providerId: z.string().optional(),
  requested: z.int().optional(),
});

function parseNotice(payload: string) {
  try {
    return notice.parse(JSON.parse(payload));
  } catch {
    return undefined;
  }
}

const unavailable = (cause: string) => new DatabaseUnavailableError(`the database cannot be used: ${cause}`);

/** A database that replicas share. They agree by its row locks, its clock and its notifications. */
export class PostgresDatabase extends Database {
  readonly isShared = true;
  isFirst = false;
  installationId = '';
  private readonly replicaId = randomUUID();
  private readonly dataSource: DataSource;
  private readonly listener: Listener;
  /** Waiting here, unlike waiting in the pool, does not count as failing to connect. */
  private readonly connections = new Semaphore(POOL_SIZE);
  private clockOffset = 0;

  private constructor(config: Pick<Config, 'storage' | 'refresh'>, log: Log) {
    super();
    this.dataSource = createDataSource(config);
    this.listener = new Listener(config, {
      onPayload: (payload) => {
        const heard = parseNotice(payload);
        if (heard && heard.from !== this.replicaId) this.notices.next(heard);
      },
      onHeartbeat: (rows) => this.readClock(rows),
      onLost: (cause) => {
        if (this.fault === undefined) log.error({ error: cause }, 'the database is down');
        this.fault = cause;
      },
      onRestored: () => {
        log.info({}, 'the database is back');
        this.fault = undefined;
        this.notices.next({});
      },
    });
  }

  static async open(config: Pick<Config, 'storage' | 'refresh'>, log: Log): Promise<PostgresDatabase> {
    const database = new PostgresDatabase(config, log);
    const starter = new pg.Client(clientOptions(config.storage)).on('error', () => undefined);
    await starter.connect();
    try {
      // Replicas that start together take turns, so one migrates, and one is the first.
      await starter.query(`SELECT pg_advisory_lock(${LOCKS.starting})`);
      const { isCurrent } = await checkSchema(
        async (sql) => (await starter.query<object>(sql)).rows,
        LIST_TABLES,
      );
      if (!isCurrent && !config.refresh.enabled)
        throw new Error('it needs migrating, which a replica that does not refresh leaves to one that does');
      await database.start(isCurrent, config.refresh.enabled);
      return database;
    } finally {
      await starter.end();
    }
  }

  read<T>(work: Work<T>): Promise<T> {
    return this.transact(work, 'REPEATABLE READ');
  }

  async write<T>(work: Work<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.transact(work, 'READ COMMITTED');
      } catch (error) {
        if (errorCode(error) !== DEADLOCK || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  lock = (mode: LockMode) => ({ mode });

  async announce(manager: EntityManager, content: Notice): Promise<void> {
    await manager.query('SELECT pg_notify($1, $2)', [
      CHANNEL,
      JSON.stringify({ ...content, from: this.replicaId }),
    ]);
  }

  async hasRefreshingReplica(manager: EntityManager): Promise<boolean> {
    return (await manager.query<unknown[]>(REFRESHING_REPLICAS)).length > 0;
  }

  async clock(manager: EntityManager): Promise<number> {
    return this.readClock(await manager.query(CLOCK));
  }

  now = () => Date.now() + this.clockOffset;

  async close(): Promise<void> {
    await this.listener.close();
    await this.dataSource.destroy();
  }

  private async start(isCurrent: boolean, refreshes: boolean): Promise<void> {
    const { manager } = await this.dataSource.initialize();
    if (!isCurrent) await this.dataSource.runMigrations();
    this.installationId = (await manager.findOneByOrFail(Installation, {})).id;
    this.isFirst = refreshes && !(await this.hasRefreshingReplica(manager));
    await this.listener.start();
  }

  private readClock(rows: unknown): number {
    const now = Math.floor(clockRows.parse(rows)[0].now);
    this.clockOffset = now - Date.now();
    return now;
  }

  private transact<T>(work: Work<T>, isolation: 'READ COMMITTED' | 'REPEATABLE READ'): Promise<T> {
    if (this.fault !== undefined) return Promise.reject(unavailable(this.fault));
    return this.connections.runExclusive(async () => {
      const runner = this.dataSource.createQueryRunner();
      let client: unknown;
      try {
        client = await runner.connect();
        await runner.startTransaction(isolation);
        const result = await work(runner.manager);
        await runner.commitTransaction();
        return result;
      } catch (error) {
        const isFault = error instanceof QueryFailedError && !/^\d/.test(errorCode(error) ?? '');
        const isIntact =
          !isFault &&
          (await runner.rollbackTransaction().then(
            () => true,
            () => false,
          ));
        // Back in the pool, a half-done transaction would be committed with the next one.
        if (!isIntact && client instanceof pg.Client) void client.end();
        throw !isIntact || FAULTS.test(errorCode(error) ?? '')
          ? unavailable(describeSystemError(error))
          : error;
      } finally {
        await runner.release();
      }
    });
  }
}
