import { parseMetric } from '@metricat/base';
import { IntList, NamePool, type NameTable } from '@metricat/catalog';
import { OWN_TAGS, tagsOfParts } from '@metricat/graphite';
import { Scratch, Span } from '@metricat/patterns';
import { PlainLabels } from './plain-labels';

/** Sorts below all that `escape` gives. */
const SEPARATOR = '\x1e';

/* A label can hold control characters, which a table cannot. Their escapes sort as they do. */
const shift = (letter: string, by: number) => String.fromCharCode(letter.charCodeAt(0) + by);
const escape = (text: string) => text.replace(/[^ -\uffff]/g, (letter) => `\x1f${shift(letter, 0x20)}`);
export const unescape = (text: string): string =>
  text.replace(/[^ -\uffff](.)/g, (_, letter: string) => shift(letter, -0x20));

/** A tag and its value, as one line of a table. */
export const termText = (key: string, value = ''): string => escape(key) + SEPARATOR + escape(value);

/** As tags, some labels get other keys, so these are filed under their own as well, behind a mark. */
export const tagOfLabel = (key: string): string =>
  OWN_TAGS.includes(key) || key.startsWith('label_') ? `\0${key}` : key;

const STEM_START = Span.of(termText('metric'));

interface Key {
  text: string;
  termStart: Span;
  staysAsTag: boolean;
  /** The latest metric that has it. */
  seenIn: number;
}

const keyOf = (text: string): Key => ({
  text,
  termStart: Span.of(termText(text)),
  staysAsTag: tagOfLabel(text) === text,
  seenIn: -1,
});

/** Gathers the tags of metrics. Each tag of each metric adds one to `terms` and one to `metrics`. */
export class LabelTerms {
  readonly pool = new NamePool();
  readonly terms = new IntList();
  readonly metrics = new IntList();
  readonly labelled = new IntList();
  /** Without `metric`. */
  readonly keys = new Set<string>();
  readonly labelKeys = new Set<string>();
  private readonly plain: PlainLabels;
  private readonly plainKeyIds = new NamePool();
  private readonly plainKeys: Key[] = [];
  private readonly term = new Scratch();

  constructor(private readonly table: NameTable) {
    this.plain = new PlainLabels(table);
  }

  include(metric: number): void {
    const keys = this.plain.read(metric) && this.ordinaryKeysOf(metric);
    if (keys) this.includePlain(metric, keys);
    else this.includeAny(metric);
  }

  private includeAny(metric: number): void {
    const name = this.table.name(metric);
    const parts = parseMetric(name);
    if (parts.stem === name) return;
    this.labelled.push(metric);
    for (const [key, value] of tagsOfParts(parts)) {
      if (key !== 'metric') this.keys.add(key);
      this.file(metric, this.term.assign(termText(key, value)));
    }
    for (const [position, [key, value]] of parts.labels.entries()) {
      this.labelKeys.add(key);
      if (tagOfLabel(key) !== key && parts.labels.findIndex(([first]) => first === key) === position)
        this.file(metric, this.term.assign(termText(tagOfLabel(key), value)));
    }
  }

  /** Those of the plain metric that was just read, unless one is repeated or may be renamed as a tag. */
  private ordinaryKeysOf(metric: number): Key[] | undefined {
    const keys: Key[] = [];
    for (let label = 0; label < this.plain.count; label++) {
      const span = this.plain.key(label);
      const key = (this.plainKeys[this.plainKeyIds.intern(span)] ??= keyOf(span.toString()));
      if (!key.staysAsTag || key.seenIn === metric) return undefined;
      key.seenIn = metric;
      keys.push(key);
    }
    return keys;
  }

  /** Makes no strings, which would take most of the time. */
  private includePlain(metric: number, keys: Key[]): void {
    this.labelled.push(metric);
    this.file(metric, this.joined(STEM_START, this.plain.stem()));
    for (const [label, { text, termStart }] of keys.entries()) {
      this.keys.add(text);
      this.labelKeys.add(text);
      this.file(metric, this.joined(termStart, this.plain.value(label)));
    }
  }

  private joined(start: Span, value: Span): Span {
    this.term.clear().append(start);
    this.term.append(value);
    return this.term;
  }

  private file(metric: number, term: Span): void {
    this.terms.push(this.pool.intern(term));
    this.metrics.push(metric);
  }
}
