import { compareCodePoints, inSlices, parseMetric } from '@metricat/base';
import { type Catalog, type Ids, IntList, NamePool, Postings } from '@metricat/catalog';
import { OWN_TAGS, tagsOfParts } from '@metricat/graphite';
import { Lines } from '../lines';
import { lazily } from '../loops';
import { sorted } from '../sorting';

/** Sorts below all that `escape` gives. */
const SEPARATOR = '\x1e';

/* A label can hold control characters, which a table cannot. Their escapes sort as they do. */
const shift = (letter: string, by: number) => String.fromCharCode(letter.charCodeAt(0) + by);
const escape = (text: string) => text.replace(/[^ -\uffff]/g, (letter) => `\x1f${shift(letter, 0x20)}`);
const unescape = (text: string) =>
  text.replace(/[^ -\uffff](.)/g, (_, letter: string) => shift(letter, -0x20));

/** As tags, some labels get other keys, so these are filed under their own as well, behind a mark. */
export const tagOfLabel = (key: string): string =>
  OWN_TAGS.includes(key) || key.startsWith('label_') ? `\0${key}` : key;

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
    const [pool, labelled, terms, metrics] = [new NamePool(), new IntList(), new IntList(), new IntList()];
    const [keys, labelKeys] = [new Set<string>(), new Set<string>()];
    function file(metric: number, key: string, value: string): void {
      terms.push(pool.add(escape(key) + SEPARATOR + escape(value)));
      metrics.push(metric);
    }
    function include(metric: number): void {
      const name = names.table.name(metric);
      const parts = parseMetric(name);
      if (parts.stem === name) return;
      labelled.push(metric);
      for (const [key, value] of tagsOfParts(parts)) {
        if (key !== 'metric') keys.add(key);
        file(metric, key, value);
      }
      for (const [position, [key, value]] of parts.labels.entries()) {
        labelKeys.add(key);
        if (tagOfLabel(key) !== key && parts.labels.findIndex(([first]) => first === key) === position)
          file(metric, tagOfLabel(key), value);
      }
    }
    const includeAll = (from: number, to: number) => {
      const lines = names.table.lines(from, to);
      if (LABEL_SIGNS.some((sign) => lines.includes(sign))) for (let id = from; id < to; id++) include(id);
    };
    yield* inSlices(names.size, includeAll, NAMES_PER_SLICE);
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
    const [from, to] = this.lines.startingWith(escape(key) + SEPARATOR);
    for (let position = from; position < to; position++)
      yield this.metricsOfTerm.of(this.lines.rowAt(position));
  }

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
