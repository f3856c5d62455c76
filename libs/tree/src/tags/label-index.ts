import { compareCodePoints, inSlices } from '@metricat/base';
import { type Catalog, type Ids, Postings } from '@metricat/catalog';
import { Lines } from '../lines';
import { lazily } from '../loops';
import { sorted } from '../sorting';
import { LabelTerms, termText, unescape } from './label-terms';

/** Labels end in a brace, and tags follow a semicolon. */
const LABEL_SIGNS = ['}', ';'];
const NAMES_PER_SLICE = 64;

/** A value of a tag, and the names that have it. */
export interface Term {
  value: string;
  ids: Ids;
}

/** The tags of the metrics that have labels, `metric` among them. Any other metric is its own only tag. */
export class LabelIndex {
  static readonly of = lazily(function* (catalog: Catalog) {
    const names = catalog.names.metric;
    const found = new LabelTerms(names.table);
    const includeAll = (from: number, to: number) => {
      const lines = names.table.lines(from, to);
      if (LABEL_SIGNS.some((sign) => lines.includes(sign)))
        for (let id = from; id < to; id++) found.include(id);
    };
    yield* inSlices(names.size, includeAll, NAMES_PER_SLICE);
    const { keys, labelKeys, labelled, pool, terms, metrics } = found;
    return new LabelIndex(
      yield* sorted([...keys], compareCodePoints),
      labelKeys,
      labelled.view(),
      yield* Lines.sort(pool.table()),
      yield* Postings.group(terms.view(), pool.size, metrics.view()),
    );
  });

  private constructor(
    /** In order, without `metric`. */
    readonly keys: readonly string[],
    /** As the metrics spell them. */
    readonly labelKeys: ReadonlySet<string>,
    readonly labelled: Ids,
    private readonly lines: Lines,
    private readonly metricsOfTerm: Postings,
  ) {}

  /** The names that have each value of a tag. */
  *metricLists(key: string): Generator<Ids> {
    const [from, to] = this.lines.startingWith(termText(key));
    for (let position = from; position < to; position++)
      yield this.metricsOfTerm.of(this.lines.rowAt(position));
  }

  /** The values of a tag that start with a prefix, in order. */
  *terms(key: string, prefix: string): Generator<Term> {
    const start = termText(key);
    const [from, to] = this.lines.startingWith(termText(key, prefix));
    for (let position = from; position < to; position++) {
      const value = unescape(this.lines.textAt(position).slice(start.length));
      yield { value, ids: this.metricsOfTerm.of(this.lines.rowAt(position)) };
    }
  }
}
