import { groupBy, type Task } from '@metricat/base';
import { type Catalog, type Field, FIELDS, type Ids, mark } from '@metricat/catalog';
import { type Condition, Glob, meets } from '@metricat/graphite';
import type { Head } from '../heads';
import { idsWhere, setAll } from '../loops';
import { type Leaf, PathTree } from '../path-tree';
import { filtered, hasAny, type Stream } from '../stream';
import { walk } from '../walk';
import { namesMeeting } from './name-marks';

/** Labels are part of the metric. */
export const fieldOf = (tag: string): Field => FIELDS.find((field) => field === tag) ?? 'metric';

/** The pairs that have one of the marked metrics; undefined if there are too many of those to ask. */
function* pairsWith({ pairs }: Catalog, metrics: Uint8Array): Task<Uint8Array | undefined> {
  const lists: Ids[] = [];
  let cost = 0;
  for (let metric = metrics.indexOf(1); metric >= 0; metric = metrics.indexOf(1, metric + 1)) {
    for (const held of pairs.withMetric(metric)) {
      lists.push(held.pairs);
      cost += 1 + held.pairs.length / 64;
    }
    if (cost > pairs.size) return undefined;
    yield;
  }
  return yield* mark(lists, pairs.size);
}

/** The entries that meet some conditions. Each is decided once for a name, unless it is about the path. */
export class TagSelection {
  private constructor(
    private readonly tree: PathTree,
    /** Those that may have such an entry, in order of path. */
    readonly heads: readonly Head[],
    private readonly metrics: Uint8Array | undefined,
    private readonly onPath: readonly Condition[],
  ) {}

  /** It may leave out the paths that do not start with `hint`. */
  static *of(catalog: Catalog, conditions: readonly Condition[], hint = ''): Task<TagSelection> {
    const { pairs } = catalog;
    const tree = yield* PathTree.of(catalog);
    const about = groupBy(conditions, ({ tag }) => (tag === 'name' ? tag : fieldOf(tag)));
    const origins = yield* namesMeeting(catalog, 'origin', about.get('origin') ?? []);
    const sources = yield* namesMeeting(catalog, 'source', about.get('source') ?? []);
    const metrics = yield* namesMeeting(catalog, 'metric', about.get('metric') ?? []);
    const holders = metrics && (yield* pairsWith(catalog, metrics));
    const isWanted = (pair: number) =>
      origins?.[pairs.origin[pair]!] !== 0 && sources?.[pairs.source[pair]!] !== 0 && holders?.[pair] !== 0;

    const onPath = (about.get('name') ?? []).filter(
      ({ prefix, isPrefixEnough, isNegated }) => isNegated || !isPrefixEnough || prefix !== '',
    );
    const prefix = onPath.reduce(
      (longest, one) => (!one.isNegated && one.prefix.length > longest.length ? one.prefix : longest),
      hint,
    );
    const { start } = Glob.startingWith(prefix);
    const { all } = tree.heads;
    const heads: Head[] = [];
    for (const hits of walk(all, start, { branches: false })) {
      for (const { position, state = start } of hits) {
        if (isWanted(all.rowAt(position))) heads.push({ pair: all.rowAt(position), state });
      }
      yield;
    }
    return new TagSelection(tree, heads, metrics, onPath);
  }

  get isEverything(): boolean {
    return !this.metrics && this.onPath.length === 0 && this.heads.length === this.tree.catalog.pairs.size;
  }

  *isEmpty(): Task<boolean> {
    for (const head of this.heads) if (yield* this.hasAnyIn(head)) return false;
    return true;
  }

  /** A flag for each origin or source, set if a selected entry has it. */
  *usedNames(field: 'origin' | 'source'): Task<Uint8Array> {
    const { names, pairs } = this.tree.catalog;
    const used = new Uint8Array(names[field].size);
    for (const head of this.heads) {
      const id = pairs[field][head.pair]!;
      if (used[id] === 0 && (yield* this.hasAnyIn(head))) used[id] = 1;
    }
    return used;
  }

  /** A flag for each metric, set if a selected entry has it. */
  *usedMetrics(): Task<Uint8Array> {
    const used = new Uint8Array(this.tree.catalog.names.metric.size);
    if (this.isEverything) return used.fill(1);
    if (this.onPath.length > 0) {
      for (const leaf of this.leaves())
        if (leaf) used[leaf.metric] = 1;
        else yield;
    } else for (const head of this.heads) yield* setAll(used, yield* this.candidatesIn(head), 1);
    return used;
  }

  /** In order of path. */
  *leaves(): Stream<Leaf> {
    for (const head of this.heads) yield* this.leavesIn(head);
  }

  private *hasAnyIn(head: Head): Task<boolean> {
    yield;
    if (this.onPath.length > 0) return yield* hasAny(this.leavesIn(head));
    return !this.metrics || (yield* this.candidatesIn(head)).length > 0;
  }

  private *leavesIn(head: Head): Stream<Leaf> {
    const leaves = this.tree.leavesIn(head, yield* this.candidatesIn(head));
    yield* filtered(leaves, ({ path }) => this.onPath.every((condition) => meets(condition, path)));
    yield;
  }

  private *candidatesIn({ pair }: Head): Task<Ids> {
    const all = yield* this.tree.catalog.pairs.metricsOf(pair);
    return this.metrics ? yield* idsWhere(all, this.metrics, 1) : all;
  }
}
