import { existsSync } from 'node:fs';
import { groupBy, inBatches } from '@metricat/base';
import type { Entry } from '@metricat/catalog';
import type { FileRequest, Rows } from '@metricat/rrd';
import { type Consolidation, fromSteps, type Series } from '@metricat/series';
import {
  type Backend,
  type BackendContext,
  type Batch,
  defineConnector,
  type ListingNotes,
} from '../connector';
import type { Answer, Window, Workspace } from '../reading/reading';
import { MappingPattern } from '../settings/mapping-pattern';
import { Daemon } from './daemon';
import { LocalTree } from './local-tree';
import { RemoteTree } from './remote-tree';
import type { Definitions, RrdTree } from './rrd-tree';
import { RRD_PRESETS } from './rrd.presets';
import { RrdSettings } from './rrd.settings';

const FILES_PER_BATCH = 50;
/** Past this many rows a coarser archive will do. Up to it, an answer does not depend on how many points are wanted. */
const PLENTY_OF_ROWS = 100_000;
const OWN_CONSOLIDATIONS: Record<string, Consolidation> = { MAX: 'max', MIN: 'min', LAST: 'last' };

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

function requestFor(name: string, { start, end, consolidation }: Window): FileRequest {
  const { file: path, dataSource, function: fn } = partsOf(name);
  // A coarser archive has done our work only if it consolidates in the same way.
  const isAlike = consolidation === undefined || consolidation.toUpperCase() === fn;
  return {
    path,
    dataSource,
    function: fn,
    start,
    end,
    resolution: isAlike ? (end - start) / PLENTY_OF_ROWS : 0,
  };
}

const seriesOf = ({ firstTime, step, values }: Rows): Series =>
  fromSteps(values, firstTime - step, step, 'end');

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
    const byFile = [...groupBy(names, (name) => partsOf(name).file).values()];
    return Array.from(inBatches(byFile, FILES_PER_BATCH), (files) => files.flat());
  }

  async *read(names: string[], window: Window, workspace: Workspace): AsyncGenerator<Answer> {
    const requests = names.map((name) => requestFor(name, window));
    let position = 0;
    for await (const rows of this.tree.read(requests, (count) => workspace.hold(count))) {
      const name = names[position++] ?? '';
      await workspace.pause();
      yield rows instanceof Error
        ? { name, error: rows }
        : { name, series: seriesOf(rows), consolidation: OWN_CONSOLIDATIONS[partsOf(name).function] };
    }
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
