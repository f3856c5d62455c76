import RE2 from 're2';
import { accountFor } from './native-memory';
import { PatternError } from './pattern.error';
import { spell, type Token } from './tokens';

/** The whole match at 0, then each group; a group that took no part is undefined. */
export interface Match extends ReadonlyArray<string | undefined> {
  readonly 0: string;
  readonly index: number;
}

export interface Engine {
  test(text: string): boolean;
  /** The first match at or after `from`. Anchors still see the whole text. */
  find(text: string, from: number): Match | null;
}

export function compileRe2(source: string, flags = ''): RE2 {
  try {
    const expression = new RE2(source, `${flags}u`);
    accountFor(expression);
    return expression;
  } catch (error) {
    if (error instanceof SyntaxError) throw new PatternError(error.message);
    throw error;
  }
}

/** Wraps an expression that has the `g` or `y` flag. */
export class RegExpEngine implements Engine {
  constructor(private readonly expression: RegExp) {}

  test(text: string): boolean {
    this.expression.lastIndex = 0;
    return this.expression.test(text);
  }

  find(text: string, from: number): Match | null {
    this.expression.lastIndex = from;
    return this.expression.exec(text);
  }
}

/** RE2 tries every byte, so `\B` can hold inside a character. Go tries only whole characters. */
export const canMatchInsideCharacter = (tokens: readonly Token[]): boolean =>
  tokens.some((token) => token.text === '\\B');

function wholeCharacterEngine(source: string): Engine {
  const skipping = new RegExpEngine(compileRe2(`(?s:.*?)(${source})`, 'y'));
  return {
    test: (text) => skipping.test(text),
    find(text, from) {
      const match = skipping.find(text, from);
      if (!match) return null;
      const [, whole = '', ...groups] = match;
      const index = from + match[0].length - whole.length;
      return Object.assign([whole, ...groups], { 0: whole, index });
    },
  };
}

/**
 * RE2 quotes the spelling that it was given, which has no group names and more backslashes. This quotes the
 * same piece of what was typed, or else all of it.
 */
function requoted(message: string, typed: string): string {
  const [, reason, piece = ''] = /^(.+?): (.*)$/s.exec(message) ?? [];
  if (reason === undefined) return message;
  const isAboutBrackets = reason.endsWith(')');
  const spellings = isAboutBrackets ? [] : [piece, piece.replace(/\\([/(])/g, '$1')];
  return `${reason}: ${spellings.find((spelling) => typed.includes(spelling)) ?? typed}`;
}

/** A pattern is mostly checked just before it is used, and often by several. */
let latest: { source: string; expression: RE2 } | undefined;

/** The engine that defines what a pattern means. Throws a PatternError that quotes `typed`, the tokens' source. */
export function re2Engine(tokens: readonly Token[], typed: string): Engine {
  const source = spell(tokens);
  try {
    if (latest?.source !== source) latest = { source, expression: compileRe2(source, 'g') };
  } catch (error) {
    throw error instanceof PatternError ? new PatternError(requoted(error.message, typed)) : error;
  }
  return canMatchInsideCharacter(tokens) ? wholeCharacterEngine(source) : new RegExpEngine(latest.expression);
}
