import type { Catalog, Ids } from '@metricat/catalog';
import { asMetricNodes, type GlobState } from '@metricat/graphite';
import { headsOf } from './heads';
import type { Layer, WrittenLayer } from './layers';
import type { Lines } from './lines';
import { lazily } from './loops';
import { Spellings } from './spellings';
import { merged, type Stream } from './stream';
import { type Hit, textOf, walk } from './walk';

export interface Leaf {
  path: string;
  pair: number;
  metric: number;
}

const withTree = new WeakSet<Catalog>();

/** The paths of a catalog. No entry has anything of its own here: a path is its pair's head and its metric's spelling. */
export class PathTree {
  static readonly of = lazily(function* (catalog: Catalog) {
    const heads = yield* headsOf(catalog);
    const metrics = yield* Spellings.build(catalog.names.metric.table, asMetricNodes);
    withTree.add(catalog);
    return new PathTree(catalog, heads, metrics);
  });

  static isBuilt(catalog: Catalog): boolean {
    return withTree.has(catalog);
  }

  private constructor(
    readonly catalog: Catalog,
    readonly heads: WrittenLayer,
    readonly metrics: Spellings,
  ) {}

  spellingIn(pair: number, metric: number): string {
    return this.metrics.of(metric, (other) => this.catalog.pairs.holders(pair, other).length > 0);
  }

  /** Whether a pair, which has the metric, spells it in this way, which is one of those in the layers. */
  spellsAs(pair: number, metric: number, lines: Lines, hit: Hit): boolean {
    return !this.metrics.contested.has(metric) || this.spellingIn(pair, metric) === textOf(lines, hit);
  }

  /** Out of some metrics of a pair, those whose spelling matches, in order of path. */
  leavesIn(pair: number, metrics: Ids, state: GlobState): Stream<Leaf> {
    return this.metrics.layers
      .map((layer) => this.leavesInLayer(layer, pair, metrics, state))
      .reduce((left, right) => merged(left, right, ({ path }) => path));
  }

  private *leavesInLayer(layer: Layer, pair: number, metrics: Ids, state: GlobState): Stream<Leaf> {
    const lines = yield* layer.linesOf(metrics);
    const head = this.heads.textOf(pair);
    for (const hits of walk(lines, state, { branches: false })) {
      for (const hit of hits) {
        const metric = layer.idOf(lines.rowAt(hit.position));
        if (this.spellsAs(pair, metric, lines, hit)) yield { path: head + textOf(lines, hit), pair, metric };
      }
      yield;
    }
  }
}
