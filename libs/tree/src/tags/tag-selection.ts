import { groupBy, type Task } from '@metricat/base';
import { type Catalog, type Field, FIELDS, type Ids, IdSet, IntList } from '@metricat/catalog';
import { type Condition, Glob, type GlobState, meets } from '@metricat/graphite';
import { eachUpTo } from '../loops';
import { type Leaf, PathTree } from '../path-tree';
import { filtered, hasAny, type Stream } from '../stream';
import { namesMeeting } from './names-meeting';

/** Labels are part of the metric. */
export const fieldOf = (tag: string): Field => FIELDS.find((field) => field === tag) ?? 'metric';

/** The pairs that have one of the metrics; undefined if it is quicker to ask each pair. */
function* pairsWith({ pairs, names }: Catalog, metrics: IdSet): Task<IdSet | undefined> {
  const holders = new IdSet(pairs.size);
  let cost = 0;
  for (let metric = metrics.next(0); metric < names.metric.size; metric = metrics.next(metric + 1)) {
    for (const held of pairs.withMetric(metric)) {
      yield* holders.setAll(held.pairs, true);
      cost += 1 + held.pairs.length / 64;
    }
    if (cost > pairs.size) return undefined;
  }
  return holders;
}

/** The entries that meet some conditions. Each is decided once for a name, unless it is about the path. */
export class TagSelection {
  private constructor(
    private readonly tree: PathTree,
    /** Those that may have such an entry, in order of path. */
    private readonly pairs: Ids,
    /** For how the spellings of their metrics start. */
    private readonly start: GlobState,
    private readonly metrics: IdSet | undefined,
    private readonly onPath: readonly Condition[],
  ) {}

  /** It may leave out the paths that do not start with `hint`. */
  static *of(catalog: Catalog, conditions: readonly Condition[], hint = ''): Task<TagSelection> {
    const { pairs } = catalog;
    const tree = yield* PathTree.of(catalog);
    const about = groupBy(conditions, ({ tag }) => (tag === 'name' ? tag : fieldOf(tag)));
    const origins = yield* namesMeeting(catalog, 'origin', about.get('origin'));
    const sources = yield* namesMeeting(catalog, 'source', about.get('source'));
    const metrics = yield* namesMeeting(catalog, 'metric', about.get('metric'));
    const holders = metrics && (yield* pairsWith(catalog, metrics));
    const isWanted = (pair: number) =>
      origins?.has(pairs.origin[pair]!) !== false &&
      sources?.has(pairs.source[pair]!) !== false &&
      holders?.has(pair) !== false;

    const onPath = (about.get('name') ?? []).filter(
      ({ prefix, isPrefixEnough, isNegated }) => isNegated || !isPrefixEnough || prefix !== '',
    );
    const prefix = onPath.reduce(
      (longest, one) => (!one.isNegated && one.prefix.length > longest.length ? one.prefix : longest),
      hint,
    );
    const head = /^(?:[^.]*\.){2}/.exec(prefix)?.[0] ?? prefix;
    const { all } = tree.heads;
    const [from, to] = all.startingWith(head);
    const wanted = new IntList();
    yield* eachUpTo(to - from, (n) => isWanted(all.rowAt(from + n)) && wanted.push(all.rowAt(from + n)));
    const { start } = Glob.startingWith(prefix.slice(head.length));
    return new TagSelection(tree, wanted.view(), start, metrics, onPath);
  }

  get isEverything(): boolean {
    return !this.metrics && this.onPath.length === 0 && this.pairs.length === this.tree.catalog.pairs.size;
  }

  *isEmpty(): Task<boolean> {
    for (const pair of this.pairs) if (yield* this.hasAnyIn(pair)) return false;
    return true;
  }

  /** The origins or sources of the selected entries. */
  *usedNames(field: 'origin' | 'source'): Task<IdSet> {
    const { names, pairs } = this.tree.catalog;
    const used = new IdSet(names[field].size);
    for (const pair of this.pairs) {
      const id = pairs[field][pair]!;
      if (!used.has(id) && (yield* this.hasAnyIn(pair))) used.add(id);
    }
    return used;
  }

  *usedMetrics(): Task<IdSet> {
    const { names, pairs } = this.tree.catalog;
    if (this.isEverything) return IdSet.range(names.metric.size);
    const used = new IdSet(names.metric.size);
    if (this.onPath.length > 0) {
      for (const leaf of this.leaves()) {
        if (leaf) used.add(leaf.metric);
        else yield;
      }
      return used;
    }
    for (const pair of this.pairs) yield* used.setAll(yield* pairs.metricsOf(pair), true);
    if (this.metrics) yield* used.narrow(this.metrics, true);
    return used;
  }

  /** In order of path. */
  *leaves(): Stream<Leaf> {
    for (const pair of this.pairs) yield* this.leavesIn(pair);
  }

  private *hasAnyIn(pair: number): Task<boolean> {
    yield;
    if (this.onPath.length > 0) return yield* hasAny(this.leavesIn(pair));
    return !this.metrics || (yield* this.metrics.hasAnyOf(yield* this.tree.catalog.pairs.metricsOf(pair)));
  }

  private *leavesIn(pair: number): Stream<Leaf> {
    const all = yield* this.tree.catalog.pairs.metricsOf(pair);
    const leaves = this.tree.leavesIn(
      pair,
      this.metrics ? yield* this.metrics.sift(all, true) : all,
      this.start,
    );
    yield* filtered(leaves, ({ path }) => this.onPath.every((condition) => meets(condition, path)));
    yield;
  }
}
