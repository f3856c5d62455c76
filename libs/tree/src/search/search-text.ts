/** The message quotes the term at fault, as it was typed. */
export class SearchError extends Error {
  override readonly name = 'SearchError';

  constructor(term: string, problem: string) {
    super(`has the term ${term}, ${problem}`);
  }
}

export interface Quoted {
  value: string;
  /** False if the text ends before the closing quote. */
  isClosed: boolean;
}

const QUOTED = /`([^`]*)(`?)|(["'])((?:(?!\3)[^\\]|\\.)*)\\?(\3?)/sy;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|x([0-7][\da-fA-F])|(.))/gs;
const ESCAPED = new Map(
  Object.entries({ b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', '\\': '\\', '"': '"', "'": "'" }),
);

/** An unknown escape stays as it is, so that `"\d+"` means what was meant. */
const unescape = (text: string): string =>
  text.replace(ESCAPE, (whole, long: string | undefined, short: string | undefined, letter: string) => {
    const code = long ?? short;
    return code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPED.get(letter) ?? whole);
  });

/** The text of a search, and how far it has been read. */
export class SearchText {
  position = 0;

  constructor(private readonly text: string) {}

  isAtEnd(): boolean {
    return this.position === this.text.length;
  }

  /** Moves past a sticky pattern, if it matches here. */
  take(pattern: RegExp): string | undefined {
    return this.match(pattern)?.[0];
  }

  /** A string in any of PromQL's three quotes. */
  takeQuoted(): Quoted | undefined {
    const match = this.match(QUOTED);
    if (!match) return undefined;
    const [, raw, rawEnd, , escaped = '', end] = match;
    return { value: raw ?? unescape(escaped), isClosed: Boolean(rawEnd ?? end) };
  }

  since(start: number): string {
    return this.text.slice(start, this.position).trim();
  }

  /** Quotes from `start` to the end of the word that is being read. */
  error(start: number, problem: string): SearchError {
    this.take(/\S*/y);
    return new SearchError(this.since(start), problem);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }
}
