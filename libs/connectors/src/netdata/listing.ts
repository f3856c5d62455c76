import { groupBy } from '@metricat/base';
import { pMapIterable } from 'p-map';
import { hasStatus } from '../backend.error';
import type { Batch, ListingNotes } from '../connector';
import { CONCURRENT_REQUESTS } from '../http/http-client';
import type { Agent, Chart, MirroredHost } from './agent';
import { type Host, prefixOf } from './series-name';

const namesOf = (host: Host, charts: Chart[]): string[] =>
  charts.flatMap(({ id, dimensions }) => {
    const prefix = prefixOf(host, id);
    return Object.keys(dimensions).map((dimension) => prefix + dimension);
  });

/**
 * Hosts of one name, newest first, if each ended before the next began, as when a machine is reinstalled.
 * Who is connected would not be enough to tell: two machines would merge whenever one of them is down.
 */
async function inSuccession(agent: Agent, namesakes: MirroredHost[]): Promise<MirroredHost[] | undefined> {
  if (namesakes.length === 1) return namesakes;
  if (namesakes.filter(({ isConnected }) => isConnected).length > 1) return undefined;
  const lives = [];
  for (const host of namesakes) {
    const lifetime = await agent.lifetime(host).catch((error: unknown) => {
      if (!hasStatus(error, 404)) throw error;
    });
    lives.push({ host, ...(lifetime ?? { first: 0, last: 0 }) });
  }
  lives.sort((a, b) => b.first - a.first);
  const overlap = lives.some(({ last }, n, all) => last > (all[n - 1]?.first ?? Infinity));
  return overlap ? undefined : lives.map(({ host }) => host);
}

/** Lists the dimensions of an agent's hosts. */
export class Lister {
  constructor(
    private readonly agent: Agent,
    private readonly notes: ListingNotes,
  ) {}

  async *list(): AsyncGenerator<Batch> {
    const byName = groupBy(await this.agent.hosts(), ({ source }) => source);
    yield* pMapIterable(
      byName,
      async ([hostname, hosts]) => {
        const succession = await inSuccession(this.agent, hosts);
        return { names: await (succession ? this.asOne(succession) : this.apart(hostname, hosts)) };
      },
      { concurrency: CONCURRENT_REQUESTS },
    );
  }

  /** The agent stops listing the charts of a host that has left, but keeps their rows. Its successor's stand in. */
  private async asOne(succession: MirroredHost[]): Promise<string[]> {
    const names: string[][] = [];
    let later: Chart[] = [];
    for (const host of succession) {
      const charts = await this.chartsOf(host);
      if (charts?.length) later = charts;
      if (charts) names.push(namesOf(host, later));
    }
    return names.flat();
  }

  /** No child keeps the plain name, which could otherwise pass from one machine to another unnoticed. */
  private async apart(hostname: string, hosts: MirroredHost[]): Promise<string[]> {
    this.notes.warn(
      `${hosts.length} hosts are called ${JSON.stringify(hostname)}, so a child's source has its guid after that name`,
    );
    const names: string[][] = [];
    for (const host of hosts) {
      const source = host.isLocal ? hostname : `${hostname}_${host.guid}`;
      names.push(namesOf({ ...host, source }, (await this.chartsOf(host)) ?? []));
    }
    return names.flat();
  }

  /** Undefined for a child that has been forgotten since it was named. */
  private async chartsOf(host: MirroredHost): Promise<Chart[] | undefined> {
    try {
      return await this.agent.charts(host);
    } catch (error) {
      if (host.isLocal || !hasStatus(error, 404)) throw error;
      this.notes.warn(`the agent names the host ${JSON.stringify(host.source)}, but has no charts for it`);
      return undefined;
    }
  }
}
