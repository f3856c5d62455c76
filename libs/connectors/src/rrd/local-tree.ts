import { realpath } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { type Admission, readHeader, readRowsAside, type FileRequest, type Rows } from '@metricat/rrd';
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
const linkReads = new Semaphore(2);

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

  async *read(requests: FileRequest[], admit: Admission): AsyncGenerator<Rows | Error> {
    const refusals = new Map<string, Error | undefined>();
    for (const { path } of requests) if (!refusals.has(path)) refusals.set(path, await this.refusalOf(path));
    const allowed = requests.flatMap((request) =>
      refusals.get(request.path) ? [] : { ...request, path: this.root + request.path },
    );
    const answers = readRowsAside(allowed, admit, this.context.signal);
    for (const { path } of requests) {
      const [file, refusal] = [this.root + path, refusals.get(path)];
      if (refusal) {
        yield refusal;
        continue;
      }
      const { done, value: rows } = await answers.next();
      if (done) return;
      yield rows instanceof Error
        ? new BackendError(`cannot read ${file}: ${reasonToSkip(rows, file)}`)
        : rows;
    }
  }

  /** Why a file may not be read, or would lack its newest rows. */
  private async refusalOf(path: string): Promise<BackendError | undefined> {
    if (path.split('/').includes('..') || !this.guard.allows(this.root + path))
      return new BackendError(`${path} ${OUTSIDE_ROOTS}`);
    const refusal = await this.flush(path);
    if (refusal instanceof UnreachableError) throw refusal;
    return refusal;
  }

  private inspect(path: string): TreeItem {
    try {
      return { path, definitions: readHeader(this.root + path) };
    } catch (error) {
      return { path, fault: reasonToSkip(error, this.root + path) };
    }
  }

  /**
   * The daemon knows a file by the path that its writer sent, which for librrd is the real one. It answers
   * a flush under any other with success, so both are sent.
   */
  private async flush(path: string): Promise<BackendError | undefined> {
    const { daemon } = this;
    if (!daemon) return undefined;
    const file = this.root + path;
    const real = await linkReads.runExclusive(() => realpath(file)).catch(() => file);
    const refusals: BackendError[] = [];
    const spellings = new Set([real, file]);
    for (const spelling of spellings) {
      try {
        await daemon.use((client) => client.flush(spelling));
      } catch (error) {
        if (error instanceof UnreachableError) return error;
        if (!(error instanceof BackendError)) throw error;
        refusals.push(error);
      }
    }
    return refusals.length === spellings.size ? refusals[0] : undefined;
  }
}
