import { groupBy, inBatches } from '@metricat/base';
import type { Entry } from '@metricat/catalog';
import { pMapIterable } from 'p-map';
import { z } from 'zod';
import { BackendError } from '../backend.error';
import {
  type Backend,
  type BackendContext,
  type Batch,
  defineConnector,
  type ListingNotes,
} from '../connector';
import { HttpClient } from '../http/http-client';
import { collect, conform, readItems, readStrings, unexpected } from '../json/json-reader';
import { pathPrefix, splitPath } from '../path-name';
import type { Answer, Window, Workspace } from '../reading/reading';
import { secondsOf } from '../settings/duration';
import { labelOf, requestFor } from './aggregators';
import { queryByGet, targetOf } from './datapoints';
import { KairosdbSettings } from './kairosdb.settings';
import { readAggregated } from './read-aggregated';

/** KairosDB works through a request's metrics in turn and sends nothing until it is done. */
const METRICS_PER_QUERY = 50;
/** It has five query threads by default, which its other users need too. */
const CONCURRENT_QUERIES = 2;

const tagAnswers = z.array(
  z.object({ results: z.array(z.object({ tags: z.record(z.string(), z.array(z.string())) })) }),
);

interface TaggedMetric {
  metric: string;
  tags: [key: string, values: string[]][];
}

/** Names a series `TAG/VALUE/METRIC/AGGREGATOR`. */
class KairosdbBackend implements Backend {
  private readonly client: HttpClient;

  constructor(
    private readonly settings: KairosdbSettings,
    private readonly context: BackendContext,
  ) {
    this.client = new HttpClient(settings, context);
  }

  async *list(notes: ListingNotes): AsyncGenerator<Batch> {
    const { aggregators, source_tags: sourceTags, lookback } = this.settings;
    const labels = aggregators.map(labelOf);
    const start = lookback === undefined ? 0 : Math.max(Date.now() - secondsOf(lookback) * 1000, 0);
    const metrics = await collect(
      this.client.stream({ path: 'api/v1/metricnames' }, ({ body }) => readStrings(body, ['results'])),
    );
    const batches = inBatches([...new Set(metrics)].sort(), METRICS_PER_QUERY);

    for await (const answers of pMapIterable(batches, (batch) => this.tagsOf(batch, start), {
      concurrency: CONCURRENT_QUERIES,
    })) {
      for (const { metric, tags } of answers) {
        const isDead = lookback !== undefined && tags.length === 0;
        const prefixes = sourceTags.flatMap((sourceTag) =>
          tags.flatMap(([key, values]) =>
            key === sourceTag ? values.map((value) => pathPrefix(key, value)) : [],
          ),
        );
        if (prefixes.length === 0 && !isDead) notes.skip(metric, 'unmatched');
        yield {
          names: [...new Set(prefixes)].flatMap((prefix) =>
            labels.map((label) => `${prefix}${metric}/${label}`),
          ),
        };
      }
    }
  }

  map(name: string): Entry | undefined {
    const parts = splitPath(name);
    return parts && { origin: this.context.origin, source: parts[1], metric: parts[2] };
  }

  batches(names: string[]): Iterable<string[]> {
    return [...groupBy(names, (name) => targetOf(name).label).values()].flatMap((group) => [
      ...inBatches(group, METRICS_PER_QUERY),
    ]);
  }

  read(names: string[], window: Window, workspace: Workspace): AsyncIterable<Answer> {
    const { label } = targetOf(names[0] ?? '');
    const aggregator = this.settings.aggregators.find((candidate) => labelOf(candidate) === label);
    if (!aggregator) throw new BackendError('its aggregator is no longer in the settings', 404);
    return readAggregated(this.client, requestFor(aggregator), names, window, workspace);
  }

  private tagsOf(metrics: string[], start: number): Promise<TaggedMetric[]> {
    const body = { start_absolute: start, metrics: metrics.map((name) => ({ name })) };
    // This route has no GET form, but a query for one point gives the tags too.
    const byGet = queryByGet({ ...body, metrics: metrics.map((name) => ({ name, limit: 1 })) });
    return this.client.read({ path: 'api/v1/datapoints/query/tags', body, byGet }, async (reply) => {
      const answers = conform(await collect(readItems(reply.body, ['queries'])), tagAnswers);
      if (answers.length !== metrics.length)
        throw unexpected(`it answers ${answers.length} of ${metrics.length} queries`);
      // Matched by position: this reply is in the server's own charset, which can mangle the names.
      return metrics.map((metric, position) => ({
        metric,
        tags: answers[position]?.results.flatMap((result) => Object.entries(result.tags)) ?? [],
      }));
    });
  }
}

export const kairosdb = defineConnector({
  name: 'kairosdb',
  description: 'KairosDB',
  settings: KairosdbSettings,
  backend: KairosdbBackend,
});
