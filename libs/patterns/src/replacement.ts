import type { ByteEngine } from './byte-engine';
import type { Match } from './engine';
import { captured, type Pattern } from './pattern';
import { type Scratch, Span } from './span';

interface Reference {
  /** As the template has it, such as `$1` or `${host}`. */
  written: string;
  name: string;
  groups: number[];
}

const DOLLAR_SYNTAX = /(\$\$|\$\{[\p{L}\p{Nd}_]+\}|\$[\p{L}\p{Nd}_]+)/u;
const GROUP_NUMBER = /^(?:0|[1-9]\d{0,8})$/;

function reference(written: string, pattern: Pattern): Reference {
  const name = written.replace(/[${}]/g, '');
  if (!GROUP_NUMBER.test(name)) return { written, name, groups: pattern.groupsNamed(name) };
  return { written, name, groups: Number(name) < pattern.groupNames.length ? [Number(name)] : [] };
}

const characterWidth = (text: string, position: number): number =>
  (text.codePointAt(position) ?? 0) > 0xffff ? 2 : 1;

/** A pattern with a template, applied as Go's `ReplaceAllString` does. */
export class Replacement {
  private readonly parts: (string | Reference)[];
  private readonly byteParts: (Span | number[])[];

  constructor(
    readonly pattern: Pattern,
    template: string,
  ) {
    // Splitting on a capturing group leaves plain text at even positions.
    this.parts = template
      .split(DOLLAR_SYNTAX)
      .map((part, position) => (position % 2 === 0 ? part : part === '$$' ? '$' : reference(part, pattern)))
      .filter((part) => part !== '');
    this.byteParts = this.parts.map((part) => (typeof part === 'string' ? Span.of(part) : part.groups));
  }

  /** References to groups that the pattern lacks. They expand to nothing. */
  get danglingReferences(): Pick<Reference, 'written' | 'name'>[] {
    return this.parts.filter((part) => typeof part !== 'string').filter((part) => part.groups.length === 0);
  }

  /**
   * Replaces every match; undefined if there is none. It gives up, with what it has so far, once the
   * result is longer than `maxLength`.
   */
  apply(text: string, maxLength = Infinity): string | undefined {
    let match = this.pattern.find(text);
    if (!match) return undefined;

    let result = '';
    let copied = 0;
    while (match && result.length <= maxLength) {
      const end = match.index + match[0].length;
      const emptyAfterMatch = end === copied && match.index > 0;
      if (!emptyAfterMatch) result += text.slice(copied, match.index) + this.expand(match, maxLength);
      copied = end;
      if (end === text.length) break;
      match = this.pattern.find(text, match[0] ? end : end + characterWidth(text, end));
    }
    return result + text.slice(copied);
  }

  /** Like `apply`, going on from the first match, which the engine has just found in `text`. `maxLength` counts bytes. */
  applyToSpan(engine: ByteEngine, text: Span, result: Scratch, maxLength: number): void {
    const { captures } = engine;
    let copied = text.start;
    let from;
    do {
      const start = captures[0]!;
      const end = captures[1]!;
      if (end > copied || start === text.start) {
        result.append(text, copied, start);
        this.expandSpan(engine, text, result, maxLength);
      }
      copied = end;
      from = end > start ? end : end + 1;
    } while (copied < text.end && result.length <= maxLength && engine.find(text, from));
    result.append(text, copied, text.end);
  }

  private expandSpan(engine: ByteEngine, text: Span, result: Scratch, maxLength: number): void {
    for (let n = 0; n < this.byteParts.length && result.length <= maxLength; n++) {
      const part = this.byteParts[n]!;
      if (!Array.isArray(part)) result.append(part);
      else {
        const slot = engine.slotOf(part);
        if (slot >= 0) result.append(text, engine.captures[slot], engine.captures[slot + 1]);
      }
    }
  }

  private expand(match: Match, maxLength: number): string {
    let text = '';
    for (const part of this.parts) {
      text += typeof part === 'string' ? part : captured(match, part.groups);
      if (text.length > maxLength) break;
    }
    return text;
  }
}
