import { resolve } from 'node:path';
import type { Config } from '../config/config';
import { describeSystemError } from '../config/system-errors';
import type { Log } from '../logging/log';
import type { Database } from './database';
import { describePostgres } from './postgres/connection-options';

/** Migrates it too. Only the driver that is needed is loaded. */
export async function openDatabase(config: Pick<Config, 'storage' | 'refresh'>, log: Log): Promise<Database> {
  const { storage } = config;
  try {
    return storage.driver === 'sqlite'
      ? await (await import('./sqlite/sqlite-database.js')).SqliteDatabase.open(config)
      : await (await import('./postgres/postgres-database.js')).PostgresDatabase.open(config, log);
  } catch (error) {
    const place = storage.driver === 'sqlite' ? resolve(storage.path) : describePostgres(storage);
    throw new Error(`cannot use the database ${place}: ${describeSystemError(error)}`, { cause: error });
  }
}
