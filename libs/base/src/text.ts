/** UTF-16 puts the surrogates, which stand for the highest characters, below U+E000. */
const rankOf = (unit: number): number => (unit >= 0xd800 && unit < 0xe000 ? unit + 0x10000 : unit);

/** The order of UTF-8, Go and Python. */
export function compareCodePoints(a: string, b: string): number {
  const common = Math.min(a.length, b.length);
  for (let i = 0; i < common; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return rankOf(a.charCodeAt(i)) - rankOf(b.charCodeAt(i));
  }
  return a.length - b.length;
}

/** A regular expression, for RE2 or JavaScript, that matches just this text. */
export const escapedForPattern = (text: string): string => text.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');
