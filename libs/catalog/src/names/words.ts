import type { NameTable } from './name-table';

/** Each word has one bit of a mask. */
export const MAX_WORDS = 16;

/** Lower-casing gives a sigma one of two forms, depending on its place in the word. */
export const foldCase = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ');

export const wordsOf = (text: string): string[] => foldCase(text).split(/\s+/).filter(Boolean);

const LETTER_OR_DIGIT = /[\p{L}\p{N}]/u;

function isLetterOrDigit(text: string, position: number): boolean {
  const code = text.charCodeAt(position);
  if (code >= 0x80) return LETTER_OR_DIGIT.test(text.charAt(position));
  return (code >= 0x61 && code <= 0x7a) || (code >= 0x30 && code <= 0x39);
}

/** Both are folded. A `word` that starts with a sign may be anywhere. */
export function startsAWord(text: string, word: string): boolean {
  for (let position = text.indexOf(word); position >= 0; position = text.indexOf(word, position + 1))
    if (position === 0 || !isLetterOrDigit(word, 0) || !isLetterOrDigit(text, position - 1)) return true;
  return false;
}

/** Visits a range of names with their case folded, unless it lacks one of the words. */
export function visitFolded(
  table: NameTable,
  words: string[],
  from: number,
  to: number,
  visit: (id: number, name: string) => void,
): void {
  const lines = foldCase(table.lines(from, to).toString());
  if (!words.every((word) => lines.includes(word))) return;
  for (let id = from, start = 0; id < to; id++) {
    const end = lines.indexOf('\n', start);
    visit(id, lines.slice(start, end));
    start = end + 1;
  }
}
