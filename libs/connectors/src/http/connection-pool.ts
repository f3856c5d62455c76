import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';
import { Recent } from '@metricat/base';

/** Shorter than the time after which a firewall forgets a connection without a word. */
const IDLE_MS = 30_000;
const MOST_TLS_SETTINGS = 256;

interface TlsSettings {
  allow_insecure_tls: boolean;
  tls_ca?: string;
  tls_cert?: string;
  tls_key?: string;
}

export interface Agents {
  http: HttpAgent;
  ownHost: HttpsAgent;
  /** Without the client certificate. */
  otherHosts: HttpsAgent;
}

/** Keeps connections open between requests. Providers share one only if their TLS settings are the same. */
export class ConnectionPool {
  /** The connections of agents that are forgotten close when they have been idle. */
  private readonly agents = new Recent<string, Agents>(MOST_TLS_SETTINGS);

  constructor(private readonly readAheadBytes?: number) {}

  agentsFor({ allow_insecure_tls, tls_ca: ca, tls_cert: cert, tls_key: key }: TlsSettings): Agents {
    return this.agents.get(JSON.stringify([allow_insecure_tls, ca, cert, key]), () => {
      const kept = { keepAlive: true, timeout: IDLE_MS, highWaterMark: this.readAheadBytes };
      const tls = { ...kept, rejectUnauthorized: !allow_insecure_tls, ca };
      return {
        http: new HttpAgent(kept),
        ownHost: new HttpsAgent({ ...tls, cert, key }),
        otherHosts: new HttpsAgent(tls),
      };
    });
  }

  close(): void {
    for (const { http, ownHost, otherHosts } of this.agents.all())
      for (const agent of [http, ownHost, otherHosts]) agent.destroy();
  }
}
