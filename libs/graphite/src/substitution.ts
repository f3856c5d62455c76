import type { Task } from '@metricat/base';
import { captured, Pattern } from '@metricat/patterns';
import { ArgumentError } from './errors';
import { checkGrowth } from './names';

/** Text, or the numbers of the groups that a reference stands for. */
type Part = string | number[];

const ESCAPE = /(\\(?:g<[^>]*>|0[0-7]{0,2}|[0-3][0-7]{2}|\d\d?|.?))/su;
const CHARACTERS = new Map(
  Object.entries({ a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v', '\\': '\\' }),
);

function readEscape(written: string, pattern: Pattern): Part {
  const body = written.slice(1);
  if (/^(?:0|\d{3})/.test(body)) return String.fromCharCode(parseInt(body, 8));
  const group = /^\d/.test(body) ? body : /^g<(.*)>$/s.exec(body)?.[1];
  if (group !== undefined) {
    const groups = /^\d+$/.test(group) ? [Number(group)] : pattern.groupsNamed(group);
    if (groups.some((number) => number < pattern.groupNames.length)) return groups;
    throw new ArgumentError(`replace has ${written}, but search has no such group`);
  }
  const character = CHARACTERS.get(body);
  if (character !== undefined) return character;
  if (/^[a-z]?$/i.test(body)) throw new ArgumentError(`replace has ${written}, which is no known escape`);
  return written;
}

/** Replaces every match in a name as Python's `re.sub` does, with `\1` and `\g<name>` for groups. */
export class Substitution {
  private readonly pattern: Pattern;
  private readonly parts: Part[];

  /** Throws a PatternError or an ArgumentError. */
  constructor(search: string, replace: string) {
    this.pattern = new Pattern(search);
    // Splitting on a capturing group leaves plain text at even positions.
    this.parts = replace
      .split(ESCAPE)
      .map((part, position) => (position % 2 === 0 ? part : readEscape(part, this.pattern)));
  }

  /** Unlike in Go, an empty match counts even straight after another match. */
  *apply(name: string): Task<string> {
    let [result, copied, from] = ['', 0, 0];
    while (from <= name.length) {
      const match = this.pattern.find(name, from);
      yield;
      if (!match) break;
      result += name.slice(copied, match.index);
      for (const part of this.parts) {
        result += typeof part === 'string' ? part : captured(match, part);
        checkGrowth(name.length, result.length);
      }
      copied = match.index + match[0].length;
      from = match[0] ? copied : copied + String.fromCodePoint(name.codePointAt(copied) ?? 0).length;
    }
    result += name.slice(copied);
    checkGrowth(name.length, result.length);
    return result;
  }
}
