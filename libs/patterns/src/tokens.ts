import { PatternError } from './pattern.error';

/**
 * One piece of a Go regular expression. `text` spells it so that the `re2` package hands it to RE2
 * unchanged: left alone, the package rewrites `/`, `(?<` and `\u` even inside `\Q..\E` or a class.
 */
export type Token =
  | { kind: 'literal'; text: string; char: string }
  | { kind: 'open'; text: string; capturing: boolean; name?: string }
  | { kind: 'repeat'; text: string; min: number; max: number }
  | { kind: 'class' | 'assertion' | 'flags' | 'close' | 'or' | 'empty'; text: string };

type Reader = [syntax: RegExp, read: (match: RegExpExecArray) => Token | Token[]];

const CONTROL_ESCAPES: Record<string, string> = { a: '\x07', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const MAX_CODE_POINT = 0x10ffff;

export function quoteChar(char: string): string {
  const code = char.codePointAt(0) ?? 0;
  if (/\w/.test(char)) return char;
  return code >= 0x20 && code < 0x7f ? `\\${char}` : `\\x{${code.toString(16)}}`;
}

const literal = (char: string): Token => ({ kind: 'literal', text: quoteChar(char), char });

function refuse(what: string, text: string): never {
  throw new PatternError(`${what}: ${text}`);
}

function numericEscape(text: string, code: number): Token {
  return code > MAX_CODE_POINT
    ? refuse('invalid escape sequence', text)
    : literal(String.fromCodePoint(code));
}

function characterClass(text: string): Token {
  const respelled = text.replace(/\\.|\(/gsu, (piece) => {
    if (piece === '\\u' || piece === '\\c') refuse('invalid escape sequence', piece);
    return piece === '(' ? '\\(' : piece;
  });
  return { kind: 'class', text: respelled };
}

function countedRepeat([text, min, comma, max]: RegExpExecArray): Token {
  const most = comma ? Number(max ?? Infinity) : Number(min);
  return { kind: 'repeat', text, min: Number(min), max: most };
}

// The lookahead and back-reference make each item of a class atomic, which keeps the scan linear.
const CLASS = /\[(?=(\^?\]?))\1(?:(?=(\[:\^?[a-z]{1,8}:\]|\\.|[^\]\\]))\2)*\]/suy;

const READERS: Reader[] = [
  [/[^\\[(){|*+?^$.]/uy, ([char]) => literal(char)],
  [
    /\\Q(.*?)(?:\\E|$)/suy,
    ([, text]) => (text ? Array.from(text, literal) : { kind: 'empty', text: '\\Q\\E' }),
  ],
  [
    /\\x(?:\{([\da-fA-F]+)\}|([\da-fA-F]{2}))/y,
    ([text, long, short]) => numericEscape(text, parseInt(long ?? short ?? '', 16)),
  ],
  [/\\(?:0[0-7]{0,2}|[1-7][0-7]{1,2})/y, ([text]) => numericEscape(text, parseInt(text.slice(1), 8))],
  [/\\([afnrtv])/y, ([, letter = '']) => literal(CONTROL_ESCAPES[letter] ?? letter)],
  [/\\[dDsSwW]|\\[pP](?:\{\^?\w+\}|[A-Z])|\./y, ([text]) => ({ kind: 'class', text })],
  [/\\[AzbB]|[$^]/y, ([text]) => ({ kind: 'assertion', text })],
  [/\\([^\da-zA-Z\x80-\u{10ffff}])/uy, ([, char = '']) => literal(char)],
  [/\\.?/suy, ([text]) => refuse('invalid escape sequence', text)],
  [CLASS, ([text]) => characterClass(text)],
  [/\[.*/sy, ([text]) => refuse('missing closing ]', text)],
  [/\(\?P?<(\w+)>/y, ([, name]) => ({ kind: 'open', text: '(', capturing: true, name })],
  [/\(\?[imsU-]*:/y, ([text]) => ({ kind: 'open', text, capturing: false })],
  [/\(\?[imsU-]*\)/y, ([text]) => ({ kind: 'flags', text })],
  [/\(\?<?[=!]/y, ([text]) => refuse('RE2 has no look-ahead or look-behind', text)],
  [/\(\?P?<[^>]*>?/y, ([text]) => refuse('invalid named group', text)],
  [/\(\?.?/suy, ([text]) => refuse('unsupported group syntax', text)],
  [/\(/y, ([text]) => ({ kind: 'open', text, capturing: true })],
  [/\)/y, ([text]) => ({ kind: 'close', text })],
  [/\|/y, ([text]) => ({ kind: 'or', text })],
  [
    /([*+?])\??/y,
    ([text, sign]) => ({ kind: 'repeat', text, min: sign === '+' ? 1 : 0, max: sign === '?' ? 1 : Infinity }),
  ],
  [/\{(0|[1-9]\d*)(?:(,)(0|[1-9]\d*)?)?\}\??/y, countedRepeat],
  [/\{/y, ([char]) => literal(char)],
];

/** Splits a pattern into tokens. Whether they form a valid whole is for RE2 to say. */
export function tokenize(source: string): Token[] {
  const tokens: (Token | Token[])[] = [];
  for (let position = 0; position < source.length;) {
    for (const [syntax, read] of READERS) {
      syntax.lastIndex = position;
      const match = syntax.exec(source);
      if (!match) continue;
      tokens.push(read(match));
      position += match[0].length;
      break;
    }
  }
  return tokens.flat();
}

export const spell = (tokens: readonly Token[]): string => tokens.map((token) => token.text).join('');
