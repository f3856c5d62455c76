import { inBatches } from '@metricat/base';
import type { Entry } from '@metricat/catalog';
import { pMapIterable } from 'p-map';
import { BackendError, hasStatus } from '../backend.error';
import {
  type Backend,
  type BackendContext,
  type Batch,
  defineConnector,
  type ListingNotes,
} from '../connector';
import { exactNames, isIntact } from '../exact-names';
import { CONCURRENT_REQUESTS, HttpClient } from '../http/http-client';
import { HttpSettings } from '../http/http.settings';
import { asStrings, collect, readEvents, readStrings, unexpected } from '../json/json-reader';
import { stringsOf } from '../json/plain-names';
import { pathPrefix, splitPath } from '../path-name';
import type { Answer, Window, Workspace } from '../reading/reading';
import { readExport } from './catalog-export';
import { readUpstreamPoints } from './upstream-points';

const CATALOG = 'api/v1/catalog';
const SERIES_PER_REQUEST = 100;
const COUNTS = ['origins', 'sources', 'metrics'];

function batchOf(origin: string, source: string, metrics: string[]): Batch {
  const prefix = pathPrefix(origin, source);
  return { names: metrics.map((metric) => prefix + metric) };
}

/** Facette takes an empty name for no filter, and does not know a mangled one. Either is counted as one invalid series. */
const isAskable = (name: string): boolean => name !== '' && isIntact(name);

/** Facette 0.3 answers with its whole tree. Later versions answer with counts, which give `undefined`. */
async function* readTree(body: AsyncIterable<Buffer>): AsyncGenerator<Batch | undefined> {
  for await (const event of readEvents(body, ['*', '*'])) {
    const [origin = '', source] = event.path;
    if ('items' in event) yield batchOf(origin, source ?? '', asStrings(event.items));
    else if (source === undefined && COUNTS.includes(origin) && typeof event.value === 'number')
      yield undefined;
    else if (event.value !== null || event.path.length === 0) throw unexpected('it is not a Facette catalog');
  }
}

/** Names a series `ORIGIN/SOURCE/METRIC`. */
class FacetteBackend implements Backend {
  private readonly client: HttpClient;

  constructor(
    settings: HttpSettings,
    private readonly context: BackendContext,
  ) {
    this.client = new HttpClient(settings, context);
  }

  async *list(notes: ListingNotes): AsyncGenerator<Batch> {
    const intact = ({ names }: Batch): Batch => ({ names: exactNames(stringsOf(names), isIntact, notes) });
    let hasCounts = false;
    for await (const batch of this.client.stream({ path: `${CATALOG}/` }, ({ body }) => readTree(body))) {
      if (batch) yield intact(batch);
      else hasCounts = true;
    }
    if (!hasCounts) return;
    try {
      yield* this.client.stream({ path: `${CATALOG}/export`, query: { details: 'true' } }, ({ body }) =>
        readExport(body, this.context.instanceId, notes),
      );
    } catch (error) {
      if (!hasStatus(error, 404)) throw error;
      for await (const batch of this.listBySource()) yield intact(batch);
    }
  }

  map(name: string): Entry | undefined {
    const parts = splitPath(name);
    return parts && { origin: parts[0], source: parts[1], metric: parts[2] };
  }

  batches(names: string[]): Iterable<string[]> {
    return inBatches(names, SERIES_PER_REQUEST);
  }

  read(names: string[], window: Window, workspace: Workspace): AsyncIterable<Answer> {
    return readUpstreamPoints(this.client, names, window, workspace);
  }

  private async *listBySource(): AsyncGenerator<Batch> {
    for (const origin of await this.names('origins', {})) {
      const listSource = async (source: string) =>
        batchOf(
          origin,
          source,
          isAskable(origin) && isAskable(source) ? await this.names('metrics', { origin, source }) : [''],
        );
      const sources = isAskable(origin) ? await this.names('sources', { origin }) : [''];
      yield* pMapIterable(sources, listSource, { concurrency: CONCURRENT_REQUESTS });
    }
  }

  /** Asks again from where a reply stopped, for as long as its total says that there is more. */
  private async names(type: string, scope: Record<string, string>): Promise<string[]> {
    let names: string[] = [];
    let announced: number | undefined;
    for (let isComplete = false; !isComplete;) {
      const offset = names.length;
      const query = offset > 0 ? { ...scope, offset: String(offset) } : scope;
      const { page, total } = await this.client.read(
        { path: `${CATALOG}/${type}/`, query },
        async ({ body, header }) => {
          const page = await collect(readStrings(body));
          const total = Number(header('x-total-records') ?? 0);
          if (offset < total && (page.length === 0 || page[0] === names[0]))
            throw new BackendError(`the list stops at ${offset} of ${total} names`);
          return { page, total };
        },
      );
      // A name that went from an earlier page has moved another one out of sight.
      if (total !== (announced ??= total))
        throw new BackendError(`the list of ${type} changed while it was being read`);
      names = names.concat(page);
      isComplete = !(names.length < total);
    }
    return names;
  }
}

export const facette = defineConnector({
  name: 'facette',
  description: 'Another metricat, or Facette 0.3 to 0.5',
  settings: HttpSettings,
  backend: FacetteBackend,
});
