import { groupBy, inBatches } from '@metricat/base';
import type { Details, Entry } from '@metricat/catalog';
import type { Span } from '@metricat/patterns';
import {
  type Backend,
  type BackendContext,
  type Batch,
  defineConnector,
  type ListingNotes,
  type SpanMapping,
} from '../connector';
import { type Layout, openLayout } from '../details/layout';
import { exactNames, isIntact } from '../exact-names';
import { HttpClient } from '../http/http-client';
import { stringsOf } from '../json/plain-names';
import type { Answer, Window, Workspace } from '../reading/reading';
import { secondsOf } from '../settings/duration';
import { MappingPattern } from '../settings/mapping-pattern';
import { GRAPHITE_LAYOUTS } from './graphite.layouts';
import { GRAPHITE_PRESETS } from './graphite.presets';
import { GraphiteSettings } from './graphite.settings';
import { Listing } from './listing';
import { judgeByDays, judgeByFiles, withoutIdle } from './lookback';
import { presentFor, readRows } from './read-rows';
import { Renderer } from './render';
import { TARGETS_PER_REQUEST } from './targets';
import { VictoriaMetrics } from './victoria-metrics';

const SEMICOLON = 0x3b;

class GraphiteBackend implements Backend {
  readonly spanMapping: SpanMapping;
  private readonly client: HttpClient;
  private readonly pattern: MappingPattern;
  private readonly layout: Layout | undefined;

  constructor(
    private readonly settings: GraphiteSettings,
    private readonly context: BackendContext,
  ) {
    this.client = new HttpClient(settings, context);
    this.pattern = new MappingPattern(settings.pattern, context.origin);
    const layout = (this.layout = openLayout(GRAPHITE_LAYOUTS, settings.layout));
    const isTagged = (name: Span) => settings.source_tags !== undefined && name.holds(SEMICOLON);
    this.spanMapping = {
      map: (name) => (isTagged(name) ? undefined : this.pattern.mapSpan(name)),
      describe: layout && (({ metric }) => layout(metric.toString())),
    };
  }

  async *list(notes: ListingNotes): AsyncGenerator<Batch> {
    const victoria = new VictoriaMetrics(this.client, this.settings, this.context);
    const listing = new Listing(this.client, this.settings, victoria, notes);
    const { lookback } = this.settings;
    // A server with one worker would not answer about a series while its index is still being read.
    const toJudge: string[] = [];
    for await (const listed of listing.names()) {
      const names = Array.isArray(listed) ? exactNames(listed, isIntact, notes) : listed;
      if (lookback === undefined) yield { names };
      else {
        const parts = groupBy(stringsOf(names), (name) => this.map(name) !== undefined);
        for (const name of parts.get(true) ?? []) toJudge.push(name);
        yield { names: parts.get(false) ?? [] };
      }
    }
    if (lookback === undefined) return;

    const judged = listing.isVictoriaMetrics
      ? judgeByDays(victoria, toJudge, secondsOf(lookback))
      : judgeByFiles(this.client, toJudge, secondsOf(lookback), (name) => this.isTagged(name));
    for await (const names of withoutIdle(judged, notes)) yield { names };
  }

  map(name: string): Entry | undefined {
    if (!this.isTagged(name)) return this.pattern.map(name);

    const [metric = '', ...tags] = name.split(';');
    for (const key of this.settings.source_tags ?? []) {
      // To Graphite, the path is the tag `name`.
      const byPath = key === 'name' && this.pattern.map(metric);
      if (byPath) return { ...byPath, metric: [byPath.metric, ...tags].join(';') };
      const sourceTag = tags.find((tag) => tag.startsWith(`${key}=`));
      if (sourceTag === undefined) continue;
      const others = tags.filter((tag) => tag !== sourceTag);
      return {
        origin: this.context.origin,
        source: sourceTag.slice(key.length + 1),
        metric: [metric, ...others].join(';'),
      };
    }
    return undefined;
  }

  describe(_: string, { metric }: Entry): Details | undefined {
    return this.layout?.(metric);
  }

  batches(names: string[]): Iterable<string[]> {
    return inBatches(names, TARGETS_PER_REQUEST);
  }

  read(names: string[], window: Window, workspace: Workspace): AsyncIterable<Answer> {
    const renderer = new Renderer(
      this.client,
      (name) => this.isTagged(name),
      workspace,
      presentFor(window),
      window.via,
    );
    return readRows(renderer, names, window);
  }

  private isTagged(name: string): boolean {
    return this.settings.source_tags !== undefined && name.includes(';');
  }
}

export const graphite = defineConnector({
  name: 'graphite',
  description: 'graphite-web, carbonapi and other servers with the Graphite API',
  settings: GraphiteSettings,
  backend: GraphiteBackend,
  presets: GRAPHITE_PRESETS,
});
