import { Agent as HttpAgent } from 'node:http';
import { Agent as HttpsAgent } from 'node:https';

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
  private readonly agents = new Map<string, Agents>();

  agentsFor({ allow_insecure_tls, tls_ca: ca, tls_cert: cert, tls_key: key }: TlsSettings): Agents {
    const identity = JSON.stringify([allow_insecure_tls, ca, cert, key]);
    const known = this.agents.get(identity);
    if (known) return known;
    // The connections of agents that are forgotten close when they have been idle.
    if (this.agents.size >= MOST_TLS_SETTINGS) this.agents.clear();
    const kept = { keepAlive: true, timeout: IDLE_MS };
    const tls = { ...kept, rejectUnauthorized: !allow_insecure_tls, ca };
    const agents = {
      http: new HttpAgent(kept),
      ownHost: new HttpsAgent({ ...tls, cert, key }),
      otherHosts: new HttpsAgent(tls),
    };
    this.agents.set(identity, agents);
    return agents;
  }

  close(): void {
    for (const { http, ownHost, otherHosts } of this.agents.values())
      for (const agent of [http, ownHost, otherHosts]) agent.destroy();
  }
}
