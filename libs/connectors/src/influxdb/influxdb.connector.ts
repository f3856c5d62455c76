import { inBatches, messageOf } from '@metricat/base';
import type { Entry } from '@metricat/catalog';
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
import { asStrings, conform, type Route } from '../json/json-reader';
import { readSamples } from '../reading/read-samples';
import type { Answer, Window, Workspace } from '../reading/reading';
import { MappingPattern } from '../settings/mapping-pattern';
import { INFLUXDB_PRESETS } from './influxdb.presets';
import { InfluxdbSettings, type Mapping, TAG_PREFIX } from './influxdb.settings';
import { readResults, ROWS, SERIES } from './influxql-reply';
import { InfluxqlStore } from './influxql-store';
import { indexOfUnescaped, keyOfMeasurement, measurementOf, parseSeriesKey } from './series-key';
import { byField, targetOf } from './statements';

/** The server runs a request's statements in turn, but several requests at once. */
const SERIES_PER_REQUEST = 25;
const NUMERIC_TYPES = ['float', 'integer', 'unsigned'];

const fieldKeys = z.array(
  z.object({ name: z.string(), values: z.array(z.tuple([z.string(), z.string()])).nullish() }),
);

/** How the parser of 3.x words its refusal, for servers whose version a proxy hides. */
const VERSION_3_REFUSAL = /invalid SHOW statement|error in InfluxQL statement/;

type KeyMapper = (key: string) => Entry | undefined;

function mapByTags({ source, metric }: Mapping, glue: string, origin: string): KeyMapper {
  const tagsOf = (parts: string[]) =>
    parts.map((part) => (part === 'name' ? undefined : part.slice(TAG_PREFIX.length)));
  const [sourceTags, metricTags] = [tagsOf(source), tagsOf(metric)];
  return (key) => {
    const { measurement, tags } = parseSeriesKey(key);
    const join = (parts: (string | undefined)[]) =>
      parts
        .map((tag) => (tag === undefined ? measurement : tags.get(tag)))
        .filter(Boolean)
        .join(glue);
    return { origin, source: join(sourceTags), metric: join(metricTags) };
  };
}

/** Names a series as the line protocol does: its key, a space, and the field. */
class InfluxdbBackend implements Backend {
  private readonly client: HttpClient;
  private readonly glue: string;
  private readonly mapKey: KeyMapper;
  /** The fields of one key come together. */
  private last: { key: string; entry: Entry | undefined } | undefined;

  constructor(
    private readonly settings: InfluxdbSettings,
    context: BackendContext,
  ) {
    const { mapping, pattern = '' } = settings;
    this.client = new HttpClient(settings, context, { tokenScheme: 'Token' });
    this.glue = mapping?.glue || '.';
    const byMeasurement = new MappingPattern(pattern, context.origin);
    this.mapKey = mapping
      ? mapByTags(mapping, this.glue, context.origin)
      : (key) => byMeasurement.map(measurementOf(key));
  }

  async *list(notes: ListingNotes): AsyncGenerator<Batch> {
    const fields = await this.numericFields();
    const unknown = new Set<string>();
    for await (const keys of this.settings.mapping
      ? this.seriesKeys()
      : [Array.from(fields.keys(), keyOfMeasurement)]) {
      const names: string[] = [];
      for (const key of keys) {
        const measurement = measurementOf(key);
        const ofMeasurement = fields.get(measurement);
        if (!ofMeasurement) {
          unknown.add(measurement);
          notes.skip(key, 'unmatched');
        }
        for (const field of ofMeasurement ?? []) names.push(`${key} ${field}`);
      }
      yield { names };
    }
    if (unknown.size > 0) {
      const [example] = unknown;
      notes.warn(
        `${unknown.size} measurements, such as ${JSON.stringify(example)}, have no field in this retention policy: is retention_policy right?`,
      );
    }
  }

  map(name: string): Entry | undefined {
    const space = indexOfUnescaped(name, ' ');
    const key = name.slice(0, space);
    if (key !== this.last?.key) this.last = { key, entry: this.mapKey(key) };
    const { entry } = this.last;
    if (!entry || space === name.length) return undefined;
    return {
      origin: entry.origin,
      source: entry.source,
      metric: entry.metric + this.glue + name.slice(space + 1),
    };
  }

  batches(names: string[]): Iterable<string[]> {
    const inOrder = byField(names.map(targetOf)).flatMap((targets) => targets.map(({ name }) => name));
    return inBatches(inOrder, SERIES_PER_REQUEST);
  }

  read(names: string[], window: Window, workspace: Workspace): AsyncIterable<Answer> {
    const store = new InfluxqlStore(this.client, this.scope, this.settings.mapping !== undefined, workspace);
    return readSamples(store, names, window, workspace);
  }

  /** Chunked replies are exempt from the server's `max-row-limit`. */
  private get scope(): Record<string, string> {
    const { database, retention_policy: policy } = this.settings;
    return { db: database, ...(policy && { rp: policy }), chunked: 'true' };
  }

  private query<T>(statement: string, route: Route, parse: (items: unknown[]) => T): AsyncGenerator<T> {
    const query = { ...this.scope, q: statement };
    return this.client.stream({ path: 'query', query }, async function* (reply) {
      for await (const items of readResults(reply, route)) yield parse(items);
    });
  }

  /** For every measurement, even one that has none. */
  private async numericFields(): Promise<Map<string, Set<string>>> {
    const fields = new Map<string, Set<string>>();
    for await (const measurements of this.query('SHOW FIELD KEYS', SERIES, (items) =>
      conform(items, fieldKeys),
    )) {
      for (const { name, values } of measurements) {
        const numeric = fields.get(name) ?? new Set();
        for (const [field, type] of values ?? []) if (NUMERIC_TYPES.includes(type)) numeric.add(field);
        fields.set(name, numeric);
      }
    }
    return fields;
  }

  private async *seriesKeys(): AsyncGenerator<string[]> {
    try {
      yield* this.query('SHOW SERIES', ROWS, (rows) =>
        asStrings(rows.map((row): unknown => Array.isArray(row) && row[0])),
      );
    } catch (error) {
      if (!VERSION_3_REFUSAL.test(messageOf(error)) && !(await this.isVersion3())) throw error;
      throw new BackendError(
        `${messageOf(error)}. This is InfluxDB 3, which cannot list series: use pattern instead of mapping`,
      );
    }
  }

  private isVersion3(): Promise<boolean> {
    return this.client
      .read({ path: 'ping' }, ({ header }) =>
        Promise.resolve(/^v?3\./.test(header('x-influxdb-version') ?? '')),
      )
      .catch(() => false);
  }
}

export const influxdb = defineConnector({
  name: 'influxdb',
  description: 'InfluxDB 1.x, and later versions through their v1 API',
  settings: InfluxdbSettings,
  backend: InfluxdbBackend,
  presets: INFLUXDB_PRESETS,
});
