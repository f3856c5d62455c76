import { PatternError } from './pattern.error';
import { quoteChar } from './tokens';

const PIECE = /\*+|\?|\[(\^?)((?:\\.|[^\]\\])*)\]|\\?./gsu;
const RANGE = /(\\.|[^\\-])(?:-(\\.|[^\\-]))?|(-)/gsu;

const unescaped = (piece: string): string => piece.replace(/^\\/, '');
const quoteEscaped = (piece: string): string => quoteChar(unescaped(piece));
const codeOf = (piece: string): number => unescaped(piece).codePointAt(0) ?? 0;

function characterClass(negation: string, ranges: string): string {
  if (ranges === '') throw new PatternError('a glob cannot have an empty []');
  const quoted = ranges.replace(RANGE, (range, low: string | undefined, high: string | undefined) => {
    if (low === undefined) return quoteChar('-');
    if (high === undefined) return quoteEscaped(low);
    // RE2 would refuse it too, but quote the regular expression.
    if (codeOf(low) > codeOf(high)) throw new PatternError(`invalid character class range: ${range}`);
    return `${quoteEscaped(low)}-${quoteEscaped(high)}`;
  });
  return `[${negation}${quoted}]`;
}

/** The regular expression for a glob, which covers the whole name in any case; `*` crosses `/` too. */
export function globToRegexp(glob: string): string {
  const pieces = Array.from(glob.matchAll(PIECE), ([piece, negation = '', ranges]) => {
    if (ranges !== undefined) return characterClass(negation, ranges);
    if (piece === '[') throw new PatternError('missing closing ] (write \\[ for a bracket)');
    if (piece === '\\') throw new PatternError('a glob cannot end in a backslash');
    if (piece.startsWith('*')) return '.*';
    return piece === '?' ? '.' : quoteEscaped(piece);
  });
  // An outer star is the same as no anchor, and RE2 searches faster without either.
  const anchored = `^${pieces.join('')}$`.replace(/^\^\.\*/, '');
  return `(?i)${pieces.at(-1) === '.*' ? anchored.replace(/(?:\.\*)?\$$/, '') : anchored}`;
}
