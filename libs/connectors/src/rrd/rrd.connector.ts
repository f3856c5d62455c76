import { join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Entry } from '@metricat/catalog';
import { readHeader } from '@metricat/rrd';
import { invalid } from '@metricat/validation';
import { BackendError } from '../backend.error';
import { FolderGuard, OUTSIDE_ROOTS } from '../bounds/folder-guard';
import {
  type Backend,
  type BackendContext,
  type Batch,
  defineConnector,
  type ListingNotes,
} from '../connector';
import { MappingPattern } from '../settings/mapping-pattern';
import { Daemon } from './daemon';
import { RrdSettings } from './rrd.settings';
import { reasonToSkip, walkFiles } from './walk-files';

const FILES_PER_BATCH = 512;

/** Names a series as rrdtool's DEF does: `FILE:DATA_SOURCE:FUNCTION`. */
class RrdBackend implements Backend {
  private readonly root: string;
  private readonly folders: FolderGuard;
  private readonly daemon: Daemon | undefined;
  private readonly pattern: MappingPattern;
  /** The series of one file come together. */
  private last: { file: string; entry: Entry | undefined } | undefined;

  constructor(
    settings: RrdSettings,
    private readonly context: BackendContext,
  ) {
    this.root = join(resolve(settings.path), '/');
    this.folders = new FolderGuard(context.bounds.rrdRoots);
    if (!this.folders.allows(this.root)) throw invalid('settings.path', OUTSIDE_ROOTS);
    this.daemon = Daemon.of(settings, context);
    this.pattern = new MappingPattern(settings.pattern, context.origin);
  }

  async *list(notes: ListingNotes): AsyncGenerator<Batch> {
    const unreadable = { count: 0, example: '' };
    function skipUnreadable(path: string, reason: string): void {
      notes.skip(path, 'invalid');
      if (unreadable.count++ === 0) unreadable.example = `${JSON.stringify(path)}: ${reason}`;
    }

    let names: string[] = [];
    let seen = 0;
    let readable: string | undefined;
    for (const { path, fault } of walkFiles(this.root, this.folders)) {
      if (fault !== undefined) skipUnreadable(path, fault);
      else if (!this.pattern.map(path)) notes.skip(path, 'unmatched');
      else {
        try {
          this.addSeries(path, names);
          readable ??= path;
        } catch (error) {
          skipUnreadable(path, reasonToSkip(error, this.root + path));
        }
      }
      if (++seen % FILES_PER_BATCH !== 0) continue;
      yield { names };
      names = [];
      // The reads block, so this is the only chance for an abort to arrive.
      await setImmediate(undefined, { signal: this.context.signal });
    }
    yield { names };

    if (unreadable.count > 0)
      notes.warn(`${unreadable.count} files or folders could not be read, such as ${unreadable.example}`);
    if (readable !== undefined) await this.checkDaemon(readable, notes);
  }

  map(name: string): Entry | undefined {
    const second = name.lastIndexOf(':');
    const first = name.lastIndexOf(':', second - 1);
    if (first <= 0) return undefined;
    const file = name.slice(0, first);
    if (file !== this.last?.file) this.last = { file, entry: this.pattern.map(file) };
    const { entry } = this.last;
    if (!entry) return undefined;
    const metric = `${entry.metric}/${name.slice(first + 1, second)}/${name.slice(second + 1).toLowerCase()}`;
    return { origin: entry.origin, source: entry.source, metric };
  }

  private addSeries(file: string, names: string[]): void {
    const { dataSources, archives } = readHeader(this.root + file);
    const functions = new Set(archives.map((archive) => archive.function));
    for (const { name } of dataSources) for (const fn of functions) names.push(`${file}:${name}:${fn}`);
  }

  /** Headers do not depend on pending updates, so a daemon that fails costs the listing nothing. */
  private async checkDaemon(file: string, notes: ListingNotes): Promise<void> {
    try {
      await this.daemon?.use((client) => client.flush(this.root + file));
    } catch (error) {
      if (!(error instanceof BackendError)) throw error;
      notes.warn(`these files cannot be flushed: ${error.message}`);
    }
  }
}

export const rrd = defineConnector({
  name: 'rrd',
  aliases: ['rrdtool'],
  description: 'A tree of RRD files, as collectd, Munin, Cacti and LibreNMS write them',
  settings: RrdSettings,
  backend: RrdBackend,
});
