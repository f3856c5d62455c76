import { setTimeout as delay } from 'node:timers/promises';
import pg from 'pg';
import type { Config } from '../../config/config';
import { describeSystemError } from '../../config/system-errors';
import { clientOptions, PATIENCE_MS } from './connection-options';

export const CHANNEL = 'metricat';
/** Advisory locks: one held while a replica starts, and one that those which refresh share while they live. */
export const LOCKS = { starting: 1_835_365_481, refreshing: 1_835_365_482 };
export const CLOCK = 'SELECT (extract(epoch FROM clock_timestamp()) * 1000)::float8 AS now';

const HEARTBEAT_MS = 1000;

export interface ListenerEvents {
  onPayload(payload: string): void;
  /** With the answer to CLOCK. */
  onHeartbeat(rows: unknown): void;
  onLost(cause: string): void;
  onRestored(): void;
}

/** A connection of its own that hears the other replicas, and finds out when the server goes and comes back. */
export class Listener {
  private readonly closing = new AbortController();
  private client: pg.Client | undefined;
  private watching = Promise.resolve();

  constructor(
    private readonly config: Pick<Config, 'storage' | 'refresh'>,
    private readonly events: ListenerEvents,
  ) {}

  async start(): Promise<void> {
    await this.connect();
    this.watching = this.watch();
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.watching;
    this.disconnect();
  }

  private async connect(): Promise<void> {
    const client = (this.client = new pg.Client({
      ...clientOptions(this.config.storage),
      query_timeout: PATIENCE_MS,
    }));
    // The next heartbeat finds the connection dead.
    client.on('error', () => undefined);
    client.on('notification', ({ payload = '' }) => this.events.onPayload(payload));
    await client.connect();
    await client.query(`LISTEN ${CHANNEL}`);
    if (this.config.refresh.enabled)
      await client.query(`SELECT pg_advisory_lock_shared(${LOCKS.refreshing})`);
    this.events.onHeartbeat((await client.query(CLOCK)).rows);
  }

  /** A polite goodbye would wait for a server that may be frozen. */
  private disconnect(): void {
    this.client?.connection.stream.destroy();
    this.client = undefined;
  }

  private async watch(): Promise<void> {
    const { signal } = this.closing;
    while (await delay(HEARTBEAT_MS, true, { signal }).catch(() => false)) {
      try {
        if (this.client) this.events.onHeartbeat((await this.client.query(CLOCK)).rows);
        else await this.connect().then(() => this.events.onRestored());
      } catch (error) {
        this.disconnect();
        this.events.onLost(describeSystemError(error));
      }
    }
  }
}
