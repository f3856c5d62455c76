import type { Task } from '@metricat/base';
import { type Catalog, seriesAt, type SeriesPage } from '@metricat/catalog';
import { Glob } from '@metricat/graphite';
import { headsOf } from './heads';
import { eachUpTo } from './loops';
import { PathTree } from './path-tree';
import { isSurelyPlain } from './spellings';
import { mapped, type Stream } from './stream';

/** In order. */
export function* allPaths(catalog: Catalog): Stream<string> {
  const tree = yield* PathTree.of(catalog);
  const { all } = tree.heads;
  const state = Glob.startingWith('').start;
  for (let position = 0; position < all.count; position++) {
    const pair = all.rowAt(position);
    yield* mapped(tree.leavesIn({ pair, state }, yield* catalog.pairs.metricsOf(pair)), ({ path }) => path);
  }
}

function* isAllPlain({ names }: Catalog, { runs }: SeriesPage): Task<boolean> {
  let isPlain = true;
  for (const { metrics } of runs) {
    yield* eachUpTo(
      metrics.length,
      (i) => (isPlain &&= isSurelyPlain(names.metric.table, metrics[i]!, true)),
    );
    yield;
  }
  return isPlain;
}

/** The page's series, each with its `path`. */
export function* withPaths(catalog: Catalog, page: SeriesPage): Task<Iterable<object>> {
  const heads = yield* headsOf(catalog);
  // A metric that needs no change keeps its spelling whatever else there is, so most pages need no tree.
  const tree = (yield* isAllPlain(catalog, page)) ? undefined : yield* PathTree.of(catalog);

  function* rows(): Generator<object> {
    for (const { pair, metrics } of page.runs) {
      const head = heads.textOf(pair);
      for (const metric of metrics) {
        const series = seriesAt(catalog, pair, metric);
        yield Object.assign(series, { path: head + (tree?.spellingIn(pair, metric) ?? series.metric) });
      }
    }
  }
  return rows();
}
