import { existsSync } from 'node:fs';
import { errorCode } from '@metricat/base';
import { Mutex } from 'async-mutex';
import type { DataSource } from 'typeorm';
import type { Config } from '../../config/config';
import { describeSystemError } from '../../config/system-errors';
import { createDataSource } from '../data-source';
import { Database, DatabaseUnavailableError, type Work } from '../database';
import { Installation } from '../entities/installation.entity';
import { checkSchema } from '../schema-check';
import { lockOutOthers, makePrivate, SqliteFile } from './sqlite-file';

/** Large pages suit snapshots; their size can be set only before the first write. */
const PRAGMAS = [
  'page_size = 32768',
  'journal_mode = WAL',
  'journal_size_limit = 16777216',
  'synchronous = FULL',
  // It would run within the commit of a large snapshot, and so before that is served.
  'wal_autocheckpoint = 0',
];

/** A checkpoint syncs the disk twice, so the small writes of a burst share one. */
const CHECKPOINT_MS = 250;

const FAULTS = /^SQLITE_(?:FULL|IOERR|READONLY|CANTOPEN|BUSY|CORRUPT|NOTADB)/;

async function checkFile(path: string): Promise<void> {
  if (!existsSync(path)) return;
  const file = await SqliteFile.open(path, 'read');
  try {
    await checkSchema((sql) => file.query(sql), "SELECT name FROM sqlite_master WHERE type = 'table'");
  } finally {
    await file.close();
  }
}

/**
 * TypeORM has one SQLite connection, on which overlapping work would join, and be rolled back with,
 * someone else's transaction. So all work takes its turn here, and needs no other lock.
 */
export class SqliteDatabase extends Database {
  readonly isShared = false;
  readonly connectionCount = 1;
  readonly isFirst = true;
  protected readonly idleWrite = 'PRAGMA user_version = 0';
  private readonly turns = new Mutex();
  private nextCheckpoint = 0;

  private constructor(
    private readonly dataSource: DataSource,
    private readonly fileLock: SqliteFile,
    readonly installationId: string,
  ) {
    super();
  }

  static async open(config: Pick<Config, 'storage' | 'refresh'>): Promise<SqliteDatabase> {
    const { path } = config.storage;
    await checkFile(path);
    makePrivate(path);
    const fileLock = await lockOutOthers(path);
    const dataSource = await createDataSource(config).initialize();
    for (const pragma of PRAGMAS) await dataSource.query(`PRAGMA ${pragma}`);
    await dataSource.runMigrations();
    const { id } = await dataSource.manager.findOneByOrFail(Installation, {});
    return new SqliteDatabase(dataSource, fileLock, id);
  }

  read<T>(work: Work<T>): Promise<T> {
    return this.takeTurn(work);
  }

  /** Not TypeORM's transaction, which loses count when SQLite rolls back by itself on a full disk. */
  protected commit<T>(work: Work<T>, isLarge: boolean): Promise<T> {
    return this.takeTurn(async (manager) => {
      const checkpoint = (mode: string) =>
        manager.query<unknown>(`PRAGMA wal_checkpoint(${mode})`).catch(() => undefined);
      // A journal that fills the disk can be cut back only if it holds nothing that was committed.
      if (isLarge || performance.now() >= this.nextCheckpoint) {
        await checkpoint('PASSIVE');
        this.nextCheckpoint = performance.now() + CHECKPOINT_MS;
      }
      await manager.query('BEGIN IMMEDIATE');
      try {
        const result = await work(manager);
        await manager.query('COMMIT');
        return result;
      } catch (error) {
        await manager.query('ROLLBACK').catch(() => undefined);
        if (errorCode(error) === 'SQLITE_FULL') await checkpoint('TRUNCATE');
        throw error;
      }
    });
  }

  lock = () => undefined;
  announce = () => Promise.resolve();
  sign = () => Promise.resolve();
  evict = () => Promise.resolve();
  hasRefreshingReplica = () => Promise.resolve(false);
  clock = () => Promise.resolve(Date.now());
  now = () => Date.now();

  async close(): Promise<void> {
    await this.turns.runExclusive(() => this.dataSource.destroy());
    await this.fileLock.close();
  }

  private async takeTurn<T>(work: Work<T>): Promise<T> {
    try {
      return await this.turns.runExclusive(() => work(this.dataSource.manager));
    } catch (error) {
      if (!FAULTS.test(errorCode(error) ?? '')) throw error;
      throw new DatabaseUnavailableError(describeSystemError(error));
    }
  }
}
