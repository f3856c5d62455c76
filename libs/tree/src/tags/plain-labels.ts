import type { NameTable } from '@metricat/catalog';
import { Span, viewOf } from '@metricat/patterns';

const [OPEN, CLOSE, COMMA, EQUALS, QUOTE, BACKSLASH] = Buffer.from('{},="\\');
const WORD_BYTES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/\w/.test(String.fromCharCode(byte))),
);

/** Reads the usual kind of labelled metric, `up{job="node"}` with no escape, where it lies in its table. */
export class PlainLabels {
  /** Of the metric that was last read. Each span holds until the next is asked for. */
  count = 0;
  /** Where the metric starts, then the sign before each label and its `=`, and last the closing brace. */
  private readonly marks: number[] = [];
  private readonly span = new Span();

  constructor(private readonly table: NameTable) {
    this.span.bytes = table.bytes;
    this.span.view = viewOf(table.bytes);
    this.span.isPlain = false;
  }

  /** Says whether the metric is of that kind. If so, `parseMetric` would give the same parts. */
  read(id: number): boolean {
    const { marks } = this;
    const { bytes, offsets } = this.table;
    const last = offsets[id + 1]! - 2;
    let at = (marks[0] = offsets[id]!);
    if (bytes[last] !== CLOSE || bytes[at] === OPEN) return false;
    while (at < last && bytes[at] !== OPEN) at++;

    let count = 0;
    do {
      const key = (marks[2 * count + 1] = at) + 1;
      for (at = key; at < last && WORD_BYTES[bytes[at]!] === 1;) at++;
      if (at === key || bytes[at] !== EQUALS || bytes[at + 1] !== QUOTE) return false;
      const value = (marks[2 * ++count] = at) + 2;
      for (at = value; at < last && bytes[at] !== QUOTE && bytes[at] !== BACKSLASH;) at++;
      if (at === value || bytes[at++] !== QUOTE) return false;
    } while (bytes[at] === COMMA);
    marks[2 * count + 1] = at;
    this.count = count;
    return at === last;
  }

  stem(): Span {
    return this.between(0, 0, 0);
  }

  key(label: number): Span {
    return this.between(2 * label + 1, 1, 0);
  }

  value(label: number): Span {
    return this.between(2 * label + 2, 2, 1);
  }

  /** From a mark to the next, without some signs at either end. */
  private between(mark: number, leading: number, trailing: number): Span {
    return this.span.pointInto(this.span, this.marks[mark]! + leading, this.marks[mark + 1]! - trailing);
  }
}
