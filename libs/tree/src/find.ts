import { compareCodePoints, type Task } from '@metricat/base';
import { type Catalog, IdSet } from '@metricat/catalog';
import { Glob, type GlobState } from '@metricat/graphite';
import { Findings, tooMany, type TreeNode, type Wanted } from './findings';
import type { Layer } from './layers';
import { eachUpTo } from './loops';
import { PathTree } from './path-tree';
import { sorted } from './sorting';
import { endOf, type Hit, LINES_PER_BATCH, textOf, walk } from './walk';

interface FindLimits {
  graphite_braces: number;
  graphite_nodes: number;
}

/** Rough costs, with that of reading one line as 1. They only choose between two ways to the same answer. */
const COST = { source: 16, entry: 1 / 32, lookUp: 4, holder: 1 / 32 };

/** Looks through the metrics of one source. */
function* searchSource(tree: PathTree, state: GlobState, pair: number, found: Findings): Task<void> {
  const metrics = yield* tree.catalog.pairs.metricsOf(pair);
  for (const layer of tree.metrics.layers) {
    const lines = yield* layer.linesOf(metrics);
    for (const hits of walk(lines, state, found.wanted)) {
      for (const hit of hits) {
        const metric = layer.idOf(lines.rowAt(hit.position));
        if (!hit.state) found.add(pair, textOf(lines, hit));
        else if (tree.spellsAs(pair, metric, lines, hit)) found.add(pair, textOf(lines, hit), metric);
      }
      yield;
    }
  }
}

/**
 * Looks through the metrics of the whole catalog once, for many sources, and then for who has them. Gives up,
 * and says so, when it has wasted more than it would cost to search each source.
 */
function* searchTogether(
  tree: PathTree,
  state: GlobState,
  sources: number[],
  found: Findings,
): Task<boolean> {
  const { pairs } = tree.catalog;
  const wanted = new IdSet(pairs.size);
  let budget = 0;
  yield* eachUpTo(sources.length, (n) => {
    wanted.add(sources[n]!);
    budget += COST.source + COST.entry * pairs.entriesIn(sources[n]!);
  });
  if (budget < 2 * LINES_PER_BATCH) return false;

  function* addHolders(layer: Layer, hit: Hit): Task<void> {
    const text = textOf(layer.all, hit);
    const enough = found.wanted.namesOnly ? 1 : sources.length;
    const seen = new Set<number>();
    for (let { position } = hit, end = endOf(layer.all, hit); position < end && budget > 0; position++) {
      const metric = layer.idOf(layer.all.rowAt(position));
      for (const held of pairs.withMetric(metric)) {
        budget -= COST.lookUp + COST.holder * held.pairs.length;
        for (const pair of yield* wanted.sift(held.pairs, true)) {
          if (seen.has(pair) || (hit.state && !tree.spellsAs(pair, metric, layer.all, hit))) continue;
          found.add(pair, text, hit.state && metric);
          budget += COST.lookUp;
          if (seen.add(pair).size === enough) return;
          if (seen.size % 256 === 0) yield;
        }
      }
      yield;
    }
  }

  for (const layer of tree.metrics.layers) {
    for (const hits of walk(layer.all, state, found.wanted)) {
      for (const hit of hits) yield* addHolders(layer, hit);
      if ((budget -= LINES_PER_BATCH) <= 0) return false;
      yield;
    }
  }
  return true;
}

/** In no order. Throws an ArgumentError. */
export function* search(catalog: Catalog, glob: Glob, wanted: Wanted): Task<TreeNode[]> {
  const tree = yield* PathTree.of(catalog);
  const { all } = tree.heads;
  const found = new Findings(tree.heads, wanted);
  // Only `**` and dots in braces leave sources at different places in the glob.
  const pairsByState = new Map<GlobState, number[]>();
  for (const hits of walk(all, glob.start, wanted)) {
    for (const hit of hits) {
      const pair = all.rowAt(hit.position);
      if (!hit.state) found.add(undefined, textOf(all, hit));
      else if (!pairsByState.get(hit.state)?.push(pair)) pairsByState.set(hit.state, [pair]);
    }
    yield;
  }
  for (const [state, pairs] of pairsByState) {
    if (yield* searchTogether(tree, state, pairs, found)) continue;
    for (const pair of pairs) yield* searchSource(tree, state, pair, found);
  }
  return found.nodes;
}

const mostNodes = (limits: FindLimits) => ({
  count: limits.graphite_nodes,
  what: 'paths',
  key: 'graphite_nodes',
});

const byPath = (a: TreeNode, b: TreeNode): number =>
  compareCodePoints(a.path, b.path) || Number(a.isLeaf) - Number(b.isLeaf);

/**
 * The branches and leaves that match, in order of path. With `namesOnly`, each path is cut to its last node,
 * and comes once. Throws an ArgumentError.
 */
export function* findNodes(
  catalog: Catalog,
  query: string,
  limits: FindLimits,
  { leavesOnly = false, namesOnly = false } = {},
): Task<TreeNode[]> {
  const most = mostNodes(limits);
  const found = yield* search(catalog, Glob.parse(query, limits), { branches: !leavesOnly, namesOnly, most });
  return yield* sorted(found, byPath);
}

/** The paths that match each glob, in no order. The limit is on all of them together. Throws an ArgumentError. */
export function* expandGlobs(
  catalog: Catalog,
  queries: readonly string[],
  limits: FindLimits,
  { leavesOnly = false } = {},
): Task<Map<string, string[]>> {
  const wanted = { branches: !leavesOnly, namesOnly: false, most: mostNodes(limits) };
  const found = new Map<string, string[]>();
  let count = 0;
  for (const query of new Set(queries)) {
    const nodes = yield* search(catalog, Glob.parse(query, limits), wanted);
    if ((count += nodes.length) > wanted.most.count) throw tooMany(wanted.most);
    found.set(
      query,
      nodes.map(({ path }) => path),
    );
    yield;
  }
  return found;
}
