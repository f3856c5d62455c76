import { compareCodePoints } from '@metricat/base';
import { type Catalog, type Ids, IntList, NamePool, Postings } from '@metricat/catalog';
import { tagsOfMetric } from '@metricat/graphite';
import { Lines } from '../lines';
import { eachUpTo, lazily } from '../loops';
import { PathTree } from '../path-tree';
import { sorted } from '../sorting';

/** Sorts below all that `escape` gives. */
const SEPARATOR = '\x1e';

/* A label can hold control characters, which a table cannot. Their escapes sort as they do. */
const shift = (letter: string, by: number) => String.fromCharCode(letter.charCodeAt(0) + by);
const escape = (text: string) => text.replace(/[^ -\uffff]/g, (letter) => `\x1f${shift(letter, 0x20)}`);
const unescape = (text: string) =>
  text.replace(/[^ -\uffff](.)/g, (_, letter: string) => shift(letter, -0x20));

/** A value of a tag, and the names that have it. */
export interface Term {
  value: string;
  ids: Ids;
}

/** The tags of the metrics that have labels, `metric` among them. Any other metric is its own only tag. */
export class LabelIndex {
  static readonly of = lazily(function* (catalog: Catalog) {
    // No name with labels is its own spelling.
    const { changedIds } = (yield* PathTree.of(catalog)).metrics;
    const [pool, labelled, terms, metrics] = [new NamePool(), new IntList(), new IntList(), new IntList()];
    const keys = new Set<string>();
    yield* eachUpTo(changedIds.length, (position) => {
      const metric = changedIds[position]!;
      const name = catalog.names.metric.table.name(metric);
      const tags = tagsOfMetric(name);
      if (tags.get('metric') === name) return;
      labelled.push(metric);
      for (const [key, value] of tags) {
        if (key !== 'metric') keys.add(key);
        terms.push(pool.add(escape(key) + SEPARATOR + escape(value)));
        metrics.push(metric);
      }
    });
    return new LabelIndex(
      yield* sorted([...keys], compareCodePoints),
      labelled.view(),
      yield* Lines.sort(pool.table()),
      yield* Postings.group(terms.view(), pool.size, metrics.view()),
    );
  });

  private constructor(
    /** In order, without `metric`. */
    readonly keys: readonly string[],
    readonly labelled: Ids,
    private readonly lines: Lines,
    private readonly metricsOfTerm: Postings,
  ) {}

  /** The values of a tag that start with a prefix, in order. */
  *terms(key: string, prefix: string): Generator<Term> {
    const start = escape(key) + SEPARATOR;
    const [from, to] = this.lines.startingWith(start + escape(prefix));
    for (let position = from; position < to; position++) {
      const value = unescape(this.lines.textAt(position).slice(start.length));
      yield { value, ids: this.metricsOfTerm.of(this.lines.rowAt(position)) };
    }
  }
}
