import { inBatches } from '@metricat/base';
import type { Entry } from '@metricat/catalog';
import { BackendError, hasStatus } from '../backend.error';
import {
  type Backend,
  type BackendContext,
  type Batch,
  defineConnector,
  type ListingNotes,
} from '../connector';
import { HttpClient, type Reply } from '../http/http-client';
import { readStrings } from '../json/json-reader';
import type { Answer, Window, Workspace } from '../reading/reading';
import { MappingPattern } from '../settings/mapping-pattern';
import { walkTree } from './find-walk';
import { GRAPHITE_PRESETS } from './graphite.presets';
import { GraphiteSettings } from './graphite.settings';
import { presentFor, readRows } from './read-rows';
import { Renderer } from './render';

/** Tagged series are stored under this branch, with names that are often only a hash. */
const TAG_STORAGE = '_tagged.';
const TARGETS_PER_REQUEST = 50;
const NOT_OFFERED = [404, 405, 501];

/** carbonapi answers any unknown path with status 200 and a page of plain text. */
async function* refuseText({ body }: Reply): AsyncGenerator<Buffer> {
  let start = '';
  for await (const chunk of body) {
    if (start === '') {
      start = chunk.toString('utf8', 0, 64).trimStart();
      if (/^[a-z]/i.test(start)) throw new BackendError('the server has no index', 404);
    }
    yield chunk;
  }
}

class GraphiteBackend implements Backend {
  private readonly client: HttpClient;
  private readonly pattern: MappingPattern;

  constructor(
    private readonly settings: GraphiteSettings,
    private readonly context: BackendContext,
  ) {
    this.client = new HttpClient(settings, context);
    this.pattern = new MappingPattern(settings.pattern, context.origin);
  }

  async *list(notes: ListingNotes): AsyncGenerator<Batch> {
    const listsTags = this.settings.source_tags !== undefined;
    let unlistedTagged = 0;
    for await (const paths of this.paths()) {
      const names: string[] = [];
      for (const path of paths) {
        // Graphite 0.9.9 and 0.9.10 put a dot in front.
        const name = path.startsWith('.') ? path.slice(1) : path;
        if (!name.startsWith(TAG_STORAGE)) names.push(name);
        else if (!listsTags) {
          notes.skip(name, 'unmatched');
          unlistedTagged++;
        }
      }
      yield { names };
    }
    if (unlistedTagged > 0)
      notes.warn(`${unlistedTagged} tagged series are left out: set source_tags to list them`);
    if (listsTags) yield* this.taggedSeries();
  }

  map(name: string): Entry | undefined {
    if (!this.isTagged(name)) return this.pattern.map(name);

    const [metric, ...tags] = name.split(';');
    for (const key of this.settings.source_tags ?? []) {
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

  private async *paths(): AsyncGenerator<string[]> {
    try {
      yield* this.client.stream({ path: 'metrics/index.json' }, (reply) => readStrings(refuseText(reply)));
    } catch (error) {
      if (!hasStatus(error, ...NOT_OFFERED)) throw error;
      yield* walkTree(this.client);
    }
  }

  private async *taggedSeries(): AsyncGenerator<Batch> {
    const request = { path: 'tags/findSeries', query: { expr: 'name=~.+' } };
    for await (const names of this.client.stream(request, ({ body }) => readStrings(body))) {
      // A series with no tag but its name has come with the tree already.
      yield { names: names.filter((name) => name.includes(';')) };
    }
  }
}

export const graphite = defineConnector({
  name: 'graphite',
  description: 'graphite-web, carbonapi and other servers with the Graphite API',
  settings: GraphiteSettings,
  backend: GraphiteBackend,
  presets: GRAPHITE_PRESETS,
});
