import { existsSync } from 'node:fs';
import { groupBy } from '@metricat/base';
import type { Entry } from '@metricat/catalog';
import {
  type Backend,
  type BackendContext,
  type Batch,
  defineConnector,
  type ListingNotes,
} from '../connector';
import type { Readings, Window } from '../points';
import { MappingPattern } from '../settings/mapping-pattern';
import { Daemon } from './daemon';
import { LocalTree } from './local-tree';
import { RemoteTree } from './remote-tree';
import type { Definitions, RrdTree } from './rrd-tree';
import { RRD_PRESETS } from './rrd.presets';
import { RrdSettings } from './rrd.settings';

function partsOf(name: string): { file: string; dataSource: string; function: string } {
  const second = name.lastIndexOf(':');
  const first = name.lastIndexOf(':', second - 1);
  return {
    file: name.slice(0, Math.max(first, 0)),
    dataSource: name.slice(first + 1, second),
    function: name.slice(second + 1),
  };
}

function addSeries(file: string, { dataSources, archives }: Definitions, names: string[]): void {
  const functions = new Set(archives.map((archive) => archive.function));
  for (const { name } of dataSources) for (const fn of functions) names.push(`${file}:${name}:${fn}`);
}

/** Names a series as rrdtool's DEF does: `FILE:DATA_SOURCE:FUNCTION`. */
class RrdBackend implements Backend {
  private readonly tree: RrdTree;
  private readonly pattern: MappingPattern;
  /** The series of one file come together. */
  private last: { file: string; entry: Entry | undefined } | undefined;

  constructor(settings: RrdSettings, context: BackendContext) {
    const { path, through_daemon: isThroughDaemon } = settings;
    const daemon = Daemon.of(settings, context);
    const isRemote = daemon && (isThroughDaemon ?? (daemon.isOverTcp && !existsSync(path)));
    this.tree = isRemote ? new RemoteTree(path, daemon) : new LocalTree(path, daemon, context);
    this.pattern = new MappingPattern(settings.pattern, context.origin);
  }

  async *list(notes: ListingNotes): AsyncGenerator<Batch> {
    const unreadable = { count: 0, example: '' };
    for await (const items of this.tree.list((path) => this.pattern.map(path) !== undefined, notes)) {
      const names: string[] = [];
      for (const { path, definitions, fault } of items) {
        if (definitions) addSeries(path, definitions, names);
        else notes.skip(path, fault === undefined ? 'unmatched' : 'invalid');
        if (fault !== undefined && unreadable.count++ === 0)
          unreadable.example = `${JSON.stringify(path)}: ${fault}`;
      }
      yield { names };
    }
    if (unreadable.count > 0)
      notes.warn(
        `cannot read ${unreadable.example}${unreadable.count > 1 ? ` (and ${unreadable.count - 1} more)` : ''}`,
      );
  }

  map(name: string): Entry | undefined {
    const { file, dataSource, function: fn } = partsOf(name);
    if (file !== this.last?.file) this.last = { file, entry: file ? this.pattern.map(file) : undefined };
    const { entry } = this.last;
    return (
      entry && {
        origin: entry.origin,
        source: entry.source,
        metric: `${entry.metric}/${dataSource}/${fn.toLowerCase()}`,
      }
    );
  }

  batches(names: string[]): Iterable<string[]> {
    return groupBy(names, (name) => partsOf(name).file).values();
  }

  async read(names: string[], { start, end, step, consolidation }: Window): Promise<Readings> {
    const requests = names.map(partsOf).map((parts) => ({
      ...parts,
      // Rows begin after the start.
      start: start - 1,
      end,
      // A coarser archive has done our work only if it consolidates in the same way.
      resolution: parts.function === consolidation.toUpperCase() ? step : 1,
    }));
    const rows = await this.tree.read(requests[0]?.file ?? '', requests);
    return new Map(
      names.map((name, position) => [name, rows instanceof Error ? rows : (rows[position] ?? [])]),
    );
  }
}

export const rrd = defineConnector({
  name: 'rrd',
  aliases: ['rrdtool'],
  description: 'A tree of RRD files, as collectd, Munin, Cacti and LibreNMS write them',
  settings: RrdSettings,
  backend: RrdBackend,
  presets: RRD_PRESETS,
});
