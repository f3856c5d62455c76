import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { inject } from 'vitest';
import { querySqlite } from './sqlite';

const created = new Set();

export const psql = (url, sql) =>
  execFileSync('psql', ['-XAtq', '-v', 'ON_ERROR_STOP=1', '-c', sql, url], {
    encoding: 'utf8',
    stdio: 'pipe',
  }).trim();

/** In the "postgres" project, each data directory stands for a database of its own, so the same tests run there. */
export function databaseEnvOf(dataDir) {
  const server = inject('postgresUrl');
  if (!server) return {};
  const name = basename(dataDir);
  if (!created.has(name)) psql(server, `CREATE DATABASE "${name}"`);
  created.add(name);
  return { METRICAT_DATABASE: new URL(name, server).href, METRICAT_REFRESH_LEASE_SECONDS: '5' };
}

/** SQL that marks every stored snapshot as being in format 9. Each must fit in one chunk. */
export const intoNewerFormat = (isPostgres = Boolean(inject('postgresUrl'))) =>
  isPostgres
    ? 'UPDATE snapshot_chunks SET bytes = set_byte(bytes, 4, 9)'
    : "UPDATE snapshot_chunks SET bytes = CAST(substr(bytes, 1, 4) || x'09' || substr(bytes, 6) AS BLOB)";

export async function queryDatabase(dataDir, sql) {
  const url = databaseEnvOf(dataDir).METRICAT_DATABASE;
  return url ? psql(url, sql) : querySqlite(join(dataDir, 'metricat.db'), sql);
}
