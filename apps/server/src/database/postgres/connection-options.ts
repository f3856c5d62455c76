import type { ClientConfig, PoolConfig } from 'pg';
import type { Config } from '../../config/config';

export const POOL_SIZE = 8;
/** A server that takes longer than this to connect, or to answer a heartbeat, counts as down. */
export const PATIENCE_MS = 3000;
const QUERY_TIMEOUT_MS = 30_000;

/** pg takes no password beside a URL. */
const withPassword = (url: string, password: string | undefined): string =>
  password ? `${url}${url.includes('?') ? '&' : '?'}password=${encodeURIComponent(password)}` : url;

export function clientOptions({ url, host, port, dbname, user, password }: Config['storage']): ClientConfig {
  return {
    ...(url === undefined
      ? { host, port, database: dbname, user, password }
      : { connectionString: withPassword(url, password) }),
    fallback_application_name: 'metricat',
    connectionTimeoutMillis: PATIENCE_MS,
    keepAlive: true,
  };
}

export const poolOptions = ({ storage, refresh }: Pick<Config, 'storage' | 'refresh'>): PoolConfig => ({
  ...clientOptions(storage),
  max: POOL_SIZE,
  query_timeout: QUERY_TIMEOUT_MS,
  // The server gives up first, or its session would go on waiting after we have left.
  lock_timeout: QUERY_TIMEOUT_MS - PATIENCE_MS,
  // A frozen replica loses its row locks when it loses its leases.
  idle_in_transaction_session_timeout: refresh.lease_seconds * 1000,
});

/** Without the user, the password or any parameter. */
export function describePostgres({ url, host, port, dbname }: Config['storage']): string {
  if (url === undefined) return `${host}:${port}/${dbname}`;
  const parsed = new URL(url.replace('@/', '@socket/'));
  return parsed.host + parsed.pathname;
}
