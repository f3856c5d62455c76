import { z } from 'zod';
import { BackendError } from '../backend.error';
import type { HttpClient } from '../http/http-client';
import { conform, readEvents, unexpected } from '../json/json-reader';
import type { Host } from './series-name';

/** The agent decodes a query before it splits it at `&`, refuses control characters, and garbles a backslash. */
const UNSPELLABLE = /[&\\\p{Cc}]/u;

const info = z.object({
  mirrored_hosts: z.array(z.string()),
  mirrored_hosts_status: z
    .array(z.object({ guid: z.string(), hostname: z.string().optional(), reachable: z.boolean() }))
    .optional(),
});
const chart = z.object({ id: z.string(), name: z.string(), dimensions: z.record(z.string(), z.unknown()) });
const contexts = z.object({
  contexts: z.record(z.string(), z.object({ first_time_t: z.number(), last_time_t: z.number() })),
});

export type Chart = z.output<typeof chart>;

export interface MirroredHost extends Host {
  /** It is the agent's own. */
  isLocal: boolean;
  isConnected: boolean;
}

/** From a host's first row to its last. */
export interface Lifetime {
  first: number;
  last: number;
}

/** A name is a last resort: `localhost` always means the agent itself, and of two hosts it finds only one. */
export const apiOf = ({ guid, source }: Host): string => `host/${encodeURIComponent(guid ?? source)}/api/v1`;

/** What an agent says of its hosts and their charts. */
export class Agent {
  private knownHosts: Promise<MirroredHost[]> | undefined;
  private readonly knownCharts = new Map<string, Promise<Chart[]>>();

  constructor(private readonly client: HttpClient) {}

  /** Each has its hostname as its source, and the agent's own comes first. */
  async hosts(): Promise<MirroredHost[]> {
    const { mirrored_hosts: names, mirrored_hosts_status: statuses } = await this.client.json(
      { path: 'api/v1/info' },
      info,
    );
    if (!statuses)
      return [...new Set(names)].map((source, n) => ({ source, isLocal: n === 0, isConnected: true }));
    // Agents that leave the hostname out give both lists in one order.
    return statuses.map(({ guid, hostname, reachable }, n) => ({
      source: hostname ?? names[n] ?? guid,
      guid,
      isLocal: n === 0,
      isConnected: reachable,
    }));
  }

  charts(host: Host): Promise<Chart[]> {
    return this.client.read({ path: `${apiOf(host)}/charts` }, async ({ body }) => {
      const charts = [];
      let isNetdata = false;
      for await (const event of readEvents(body, ['charts', '*'])) {
        isNetdata ||= event.path[0] === 'hostname';
        if (event.path[0] === 'charts')
          charts.push(conform('value' in event ? event.value : event.items, chart));
      }
      if (!isNetdata) throw unexpected('it is not a list of charts');
      return charts;
    });
  }

  /** Contexts tell it also for a host that has left, whose charts may no longer be listed. */
  async lifetime(host: Host): Promise<Lifetime | undefined> {
    const reply = await this.client.json({ path: `${apiOf(host)}/contexts` }, contexts);
    const filled = Object.values(reply.contexts).filter(({ first_time_t: first }) => first > 0);
    if (filled.length === 0) return undefined;
    return {
      first: Math.min(...filled.map(({ first_time_t: first }) => first)),
      last: Math.max(...filled.map(({ last_time_t: last }) => last)),
    };
  }

  /** For a name without a guid: the host of that name, and of several, one that is connected. */
  async locate(host: Host): Promise<Host> {
    if (host.guid !== undefined) return host;
    const named = await this.namesakesOf(host);
    return named.find(({ isConnected }) => isConnected) ?? named[0] ?? host;
  }

  /** The agent has forgotten this host, and has another of its name. */
  async isSucceeded(host: Host): Promise<boolean> {
    const named = await this.namesakesOf(host);
    return named.length > 0 && named.every(({ guid }) => guid !== host.guid);
  }

  /** What to call a chart in a query: its id, or if that cannot be spelled, its plain name. */
  async spell(host: Host, id: string): Promise<string> {
    if (!UNSPELLABLE.test(id)) return id;
    const listing = this.knownCharts.get(apiOf(host)) ?? this.charts(host);
    this.knownCharts.set(apiOf(host), listing);
    const charts = await listing;
    const name = charts.find((candidate) => candidate.id === id)?.name;
    if (name === undefined) throw new BackendError('the agent no longer has this chart', 404);
    if (charts.some((other) => other.id === name))
      throw new BackendError("a query cannot hold this chart's id, and its name is the id of another chart");
    return name;
  }

  private async namesakesOf(host: Host): Promise<MirroredHost[]> {
    return (await (this.knownHosts ??= this.hosts())).filter(({ source }) => source === host.source);
  }
}
