import { join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { readHeader, readRows, type Row, type RowRequest } from '@metricat/rrd';
import { invalid } from '@metricat/validation';
import { Semaphore } from 'async-mutex';
import { BackendError, UnreachableError } from '../backend.error';
import { FolderGuard, OUTSIDE_ROOTS } from '../bounds/folder-guard';
import type { BackendContext, ListingNotes } from '../connector';
import type { Daemon } from './daemon';
import type { RrdTree, TreeItem } from './rrd-tree';
import { reasonToSkip, walkFiles } from './walk-files';

/** Few enough that their headers are garbage before the collector would copy them. */
const FILES_PER_BATCH = 64;

/** A hung mount must not take all of the threads that the process reads files and SQLite with. */
const fileReads = new Semaphore(2);

/** Files that we read ourselves. A daemon is only asked to flush them. */
export class LocalTree implements RrdTree {
  private readonly root: string;
  private readonly guard: FolderGuard;

  constructor(
    path: string,
    private readonly daemon: Daemon | undefined,
    private readonly context: BackendContext,
  ) {
    this.root = join(resolve(path), '/');
    this.guard = new FolderGuard(context.bounds.rrdRoots);
    if (!this.guard.allows(this.root)) throw invalid('settings.path', OUTSIDE_ROOTS);
  }

  async *list(isWanted: (path: string) => boolean, notes: ListingNotes): AsyncGenerator<TreeItem[]> {
    let batch: TreeItem[] = [];
    let readable: string | undefined;
    for (const found of walkFiles(this.root, this.guard)) {
      const item = found.fault === undefined && isWanted(found.path) ? this.inspect(found.path) : found;
      if ('definitions' in item) readable ??= item.path;
      if (batch.push(item) < FILES_PER_BATCH) continue;
      yield batch;
      batch = [];
      // The reads block, so this is the only chance for an abort to arrive.
      await setImmediate(undefined, { signal: this.context.signal });
    }
    yield batch;

    // Headers do not depend on pending updates, so a daemon that fails costs the listing nothing.
    const refusal = readable === undefined ? undefined : await this.flush(readable);
    if (refusal) notes.warn(`these files cannot be flushed: ${refusal.message}`);
  }

  async read(path: string, requests: RowRequest[]): Promise<Row[][] | Error> {
    const file = this.root + path;
    if (path.split('/').includes('..') || !this.guard.allows(file))
      return new BackendError(`${path} ${OUTSIDE_ROOTS}`);
    const refusal = await this.flush(path);
    if (refusal instanceof UnreachableError) throw refusal;
    if (refusal) return refusal;
    try {
      const { signal, bounds } = this.context;
      const read = (request: RowRequest) =>
        fileReads.runExclusive(() => (signal.throwIfAborted(), readRows(file, request, bounds.bytes.limit)));
      return await Promise.all(requests.map(read));
    } catch (error) {
      return new BackendError(`cannot read ${file}: ${reasonToSkip(error, file)}`);
    }
  }

  private inspect(path: string): TreeItem {
    try {
      return { path, definitions: readHeader(this.root + path) };
    } catch (error) {
      return { path, fault: reasonToSkip(error, this.root + path) };
    }
  }

  private async flush(path: string): Promise<BackendError | undefined> {
    try {
      await this.daemon?.use((client) => client.flush(this.root + path));
      return undefined;
    } catch (error) {
      if (error instanceof BackendError) return error;
      throw error;
    }
  }
}
