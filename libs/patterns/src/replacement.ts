import type { Match } from './engine';
import { captured, type Pattern } from './pattern';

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

  constructor(
    readonly pattern: Pattern,
    template: string,
  ) {
    // Splitting on a capturing group leaves plain text at even positions.
    this.parts = template
      .split(DOLLAR_SYNTAX)
      .map((part, position) => (position % 2 === 0 ? part : part === '$$' ? '$' : reference(part, pattern)))
      .filter((part) => part !== '');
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

  private expand(match: Match, maxLength: number): string {
    let text = '';
    for (const part of this.parts) {
      text += typeof part === 'string' ? part : captured(match, part.groups);
      if (text.length > maxLength) break;
    }
    return text;
  }
}
