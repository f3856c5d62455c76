import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { errorCode } from '@metricat/base';
import sqlite3 from 'sqlite3';

/** A plain connection, for the work that comes before TypeORM's. */
export class SqliteFile {
  private constructor(private readonly connection: sqlite3.Database) {}

  static open(path: string, mode: 'read' | 'write'): Promise<SqliteFile> {
    return new Promise((resolve, reject) => {
      const flags = mode === 'read' ? sqlite3.OPEN_READONLY : sqlite3.OPEN_READWRITE;
      const connection = new sqlite3.Database(path, flags, (error) =>
        error ? reject(error) : resolve(new SqliteFile(connection)),
      );
    });
  }

  query(sql: string): Promise<unknown[]> {
    return new Promise((resolve, reject) =>
      this.connection.all(sql, (error, rows) => (error ? reject(error) : resolve(rows))),
    );
  }

  close(): Promise<void> {
    return new Promise((resolve) => this.connection.close(() => resolve()));
  }
}

/** The database holds secrets. SQLite gives its side files the mode that the main one has. */
export function makePrivate(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  accessSync(dirname(path), constants.W_OK);
  closeSync(openSync(path, 'a', 0o600));
  for (const file of [path, `${path}-wal`, `${path}-shm`])
    if (existsSync(file) && statSync(file).mode & 0o077) chmodSync(file, 0o600);
}

/**
 * Keeps a second process out until it is closed; the system frees it if this one is killed. It is on
 * a file of its own, so that backups can still read the database.
 */
export async function lockOutOthers(path: string): Promise<SqliteFile> {
  const lockPath = `${realpathSync(path)}.lock`;
  makePrivate(lockPath);
  const lock = await SqliteFile.open(lockPath, 'write');
  try {
    for (const sql of ['PRAGMA journal_mode = OFF', 'BEGIN EXCLUSIVE']) await lock.query(sql);
    return lock;
  } catch (error) {
    await lock.close();
    if (errorCode(error) !== 'SQLITE_BUSY') throw error;
    throw new Error('another metricat is using it; replicas need PostgreSQL', { cause: error });
  }
}
