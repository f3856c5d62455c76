import { groupBy, messageOf } from '@metricat/base';
import type { Entry } from '@metricat/catalog';
import { pMapIterable } from 'p-map';
import { z } from 'zod';
import { BackendError, hasStatus } from '../backend.error';
import {
  type Backend,
  type BackendContext,
  type Batch,
  defineConnector,
  type ListingNotes,
} from '../connector';
import { CONCURRENT_REQUESTS, HttpClient } from '../http/http-client';
import { HttpSettings } from '../http/http.settings';
import { conform, readEvents, unexpected } from '../json/json-reader';
import { pathPrefix, splitPath } from '../path-name';
import { finiteOrNull, fromPairs, type Readings, type Window as PairsWindow } from '../reading/legacy';
import type { Answer, Window, Workspace } from '../reading/reading';

/** Netdata takes a time within three years of the epoch as relative to now. */
const EARLIEST_TIME = 100_000_000;
const GROUPINGS = ['average', 'max', 'min', 'sum'];

const info = z.object({ mirrored_hosts: z.array(z.string()) });
const chart = z.object({ id: z.string(), name: z.string(), dimensions: z.record(z.string(), z.unknown()) });
const chartData = z.object({
  dimension_ids: z.array(z.string()),
  result: z.object({ data: z.array(z.tuple([z.number()], z.unknown())) }),
});

const apiOf = (host: string) => `host/${encodeURIComponent(host)}/api/v1`;

/** Names a series `HOST/CHART/DIMENSION`, by their ids. */
class NetdataBackend implements Backend {
  private readonly client: HttpClient;

  constructor(
    settings: HttpSettings,
    private readonly context: BackendContext,
  ) {
    this.client = new HttpClient(settings, context);
  }

  async *list(notes: ListingNotes): AsyncGenerator<Batch> {
    const hosts = [...new Set((await this.client.json({ path: 'api/v1/info' }, info)).mirrored_hosts)];
    const listHost = async (host: string, position: number): Promise<Batch> => {
      const charts = await this.charts(host).catch((error: unknown) => {
        // The first host is the agent itself. Any other may have been forgotten since it was listed.
        if (position === 0 || !hasStatus(error, 404)) throw error;
        notes.warn(`the agent names the host ${JSON.stringify(host)}, but has no charts for it`);
        return [];
      });
      return {
        names: charts.flatMap(({ id, dimensions }) =>
          Object.keys(dimensions).map((dimension) => pathPrefix(host, id) + dimension),
        ),
      };
    };
    yield* pMapIterable(hosts, listHost, { concurrency: CONCURRENT_REQUESTS });
  }

  map(name: string): Entry | undefined {
    const parts = splitPath(name);
    return parts && { origin: this.context.origin, source: parts[0], metric: `${parts[1]}.${parts[2]}` };
  }

  batches(names: string[]): Iterable<string[]> {
    return groupBy(names, (name) => name.split('/', 2).join('/')).values();
  }

  read(names: string[], window: Window, workspace: Workspace): AsyncIterable<Answer> {
    return fromPairs(names, window, workspace, (asked) => this.readPairs(names, asked));
  }

  /** Takes all dimensions of the chart: `dimensions` is a list of patterns, which cannot spell every id. */
  private async readPairs(
    names: string[],
    { start, end, sample, consolidation }: PairsWindow,
  ): Promise<Readings> {
    const [host = '', id = ''] = splitPath(names[0] ?? '') ?? [];
    if (end <= EARLIEST_TIME) return new Map();
    const query = {
      chart: await this.safeNameOf(host, id),
      after: String(Math.max(start, EARLIEST_TIME)),
      before: String(end),
      ...(GROUPINGS.includes(consolidation) && { points: String(sample), group: consolidation }),
      format: 'json',
      options: 'jsonwrap,flip,unaligned,seconds,natural-points',
    };
    try {
      const { dimension_ids: ids, result } = await this.client.json(
        { path: `${apiOf(host)}/data`, query },
        chartData,
      );
      return new Map(
        ids.map((dimension, column) => [
          pathPrefix(host, id) + dimension,
          result.data.map((row) => [row[0], finiteOrNull(row[column + 1])]),
        ]),
      );
    } catch (error) {
      // Its answer for a time from which it has kept nothing.
      if (hasStatus(error, 400, 404) && /no metrics/i.test(messageOf(error))) return new Map();
      throw error;
    }
  }

  /** The agent decodes a query before it splits it, so an unusual id is replaced by the chart's plain name. */
  private async safeNameOf(host: string, id: string): Promise<string> {
    if (/^[\w.-]+$/.test(id)) return id;
    const found = (await this.charts(host)).find((candidate) => candidate.id === id);
    if (!found) throw new BackendError('the agent no longer has this chart', 404);
    return found.name;
  }

  private charts(host: string): Promise<z.output<typeof chart>[]> {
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
}

export const netdata = defineConnector({
  name: 'netdata',
  description: 'A Netdata agent, with the hosts that stream to it',
  settings: HttpSettings,
  backend: NetdataBackend,
});
