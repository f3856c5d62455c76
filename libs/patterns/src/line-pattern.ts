import type RE2 from 're2';
import { canMatchInsideCharacter, compileRe2, type Engine, re2Engine } from './engine';
import { accountFor } from './native-memory';
import { type RequiredText, requiredText } from './required-text';
import { sizeOfTokens } from './size';
import { spell, type Token, tokenize } from './tokens';

const LINE_ANCHORS: Record<string, string> = { '^': '(?m:^)', '\\A': '(?m:^)', $: '(?m:$)', '\\z': '(?m:$)' };

/** Classes that plainly leave out the line feed: printable members, `\d` and `\w`. */
const WITHOUT_LINE_FEED = /^(?:\\[dwS]|\[(?!\^)(?:\\[dwS]|\\[!-/:-@[-`{-~]|(?!\[:)[ -[\]-\uffff])*\])$/;

/** At worst, a search takes as long as the pattern's size times the length of the lines. */
const SIZE_PER_SEARCH = 32_768;

/** The token as it must be spelled to stay within one line of many, if that is possible. */
function withinLine(token: Token): string | undefined {
  const { text } = token;
  if (token.kind === 'literal') return token.char === '\n' ? undefined : text;
  if (token.kind === 'assertion') return LINE_ANCHORS[text] ?? text;
  if (token.kind !== 'class' || WITHOUT_LINE_FEED.test(text)) return text;
  if (text === '.') return '[^\\n]';
  // A leading `]` or `-` is a plain member only while it stays first.
  return /^\[\^[^\]-]/.test(text) ? `[^\\n${text.slice(2)}` : undefined;
}

/** A filter that can search many names at once, each followed by a line feed. */
export interface LineFilter {
  readonly requiredText: RequiredText;
  /** How many lines to search between pauses. */
  readonly linesPerSearch: number;
  test(name: string): boolean;
  /**
   * Calls `found` for each matching line, with an offset within it (its line feed included).
   * `found` gives the offset of the next line.
   */
  search(lines: Buffer, found: (offset: number) => number): void;
}

/** One that is a regular expression. */
export class LinePattern implements LineFilter {
  readonly linesPerSearch: number;
  private readonly tokens: Token[];
  private readonly single: Engine;
  private readonly multiline: RE2 | undefined;

  /** Throws a PatternError. */
  constructor(source: string) {
    this.tokens = tokenize(source);
    this.single = re2Engine(this.tokens, source);
    this.linesPerSearch = Math.ceil(SIZE_PER_SEARCH / Math.max(sizeOfTokens(this.tokens), 1));
    const spelled = this.tokens.map(withinLine);
    if (!spelled.includes(undefined) && !canMatchInsideCharacter(this.tokens)) {
      this.multiline = compileRe2(spelled.join(''), 'g');
    }
  }

  /** One that matches only at the start of a name. Throws a PatternError. */
  static atStart(source: string): LinePattern {
    const tokens = tokenize(source);
    // Alone first, or a stray bracket could close the group round it, and an error would quote that group.
    re2Engine(tokens, source);
    return new LinePattern(`^(?:${spell(tokens)})`);
  }

  get requiredText(): RequiredText {
    return requiredText(this.tokens);
  }

  test(name: string): boolean {
    return this.single.test(name);
  }

  search(lines: Buffer, found: (offset: number) => number): void {
    const started = performance.now();
    for (let from = 0; from < lines.length;) {
      const offset = this.nextMatch(lines, from);
      from = offset < lines.length ? found(offset) : offset;
    }
    accountFor(this.multiline ?? this.single, performance.now() - started);
  }

  private nextMatch(lines: Buffer, from: number): number {
    if (this.multiline) {
      this.multiline.lastIndex = from;
      return this.multiline.test(lines) ? this.multiline.lastIndex : lines.length;
    }
    let start = from;
    while (start < lines.length) {
      const end = lines.indexOf('\n', start);
      if (this.test(lines.toString('utf8', start, end))) break;
      start = end + 1;
    }
    return start;
  }
}
