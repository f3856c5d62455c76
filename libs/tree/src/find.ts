import { compareCodePoints, groupBy, type Task } from '@metricat/base';
import type { Catalog } from '@metricat/catalog';
import { Glob, type GlobState } from '@metricat/graphite';
import { Findings, tooMany, type TreeNode, type Wanted } from './findings';
import type { Head } from './heads';
import type { Layer } from './layers';
import { PathTree } from './path-tree';
import { sorted } from './sorting';
import { endOf, type Hit, LINES_PER_BATCH, textOf, walk } from './walk';

interface FindLimits {
  graphite_braces: number;
  graphite_nodes: number;
}

/** Rough costs, with that of reading one line as 1. They only choose between two ways to the same answer. */
const COST = { head: 16, entry: 1 / 32, holder: 1 / 64 };

/** Looks through the metrics of one source. */
function* searchSource(tree: PathTree, { pair, state }: Head, found: Findings): Task<void> {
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
function* searchTogether(tree: PathTree, state: GlobState, heads: Head[], found: Findings): Task<boolean> {
  const { pairs } = tree.catalog;
  let budget = 0;
  /** For each wanted pair, the number of the last hit that it had. */
  const lastHit = new Map<number, number>();
  for (const { pair } of heads) {
    lastHit.set(pair, 0);
    budget += COST.head + COST.entry * pairs.entriesIn(pair);
  }

  function* addHolders(layer: Layer, hit: Hit, number: number): Task<void> {
    const text = textOf(layer.all, hit);
    let missing = found.wanted.namesOnly ? 1 : heads.length;
    for (let { position } = hit, end = endOf(layer.all, hit); position < end && budget > 0; position++) {
      const metric = layer.idOf(layer.all.rowAt(position));
      for (const held of pairs.withMetric(metric)) {
        budget -= 1 + COST.holder * held.pairs.length;
        for (const [count, pair] of held.pairs.entries()) {
          if (count % 1024 === 1023) yield;
          if ((lastHit.get(pair) ?? number) === number) continue;
          if (hit.state && !tree.spellsAs(pair, metric, layer.all, hit)) continue;
          lastHit.set(pair, number);
          found.add(pair, text, hit.state && metric);
          budget += 2;
          if (--missing === 0) return;
        }
      }
      yield;
    }
  }

  let hitCount = 0;
  for (const layer of tree.metrics.layers) {
    for (const hits of walk(layer.all, state, found.wanted)) {
      for (const hit of hits) yield* addHolders(layer, hit, ++hitCount);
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
  const heads: Head[] = [];
  for (const hits of walk(all, glob.start, wanted)) {
    for (const hit of hits) {
      if (hit.state) heads.push({ pair: all.rowAt(hit.position), state: hit.state });
      else found.add(undefined, textOf(all, hit));
    }
    yield;
  }
  for (const [state, some] of groupBy(heads, (head) => head.state)) {
    if (yield* searchTogether(tree, state, some, found)) continue;
    for (const head of some) yield* searchSource(tree, head, found);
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
