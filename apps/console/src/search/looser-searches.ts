const MOST_TRIED = 8;

/** Searches that ask for less: without one of the terms or labels, as plain words, or with a word's end cut off. */
export function looserSearches(search: string): string[] {
  const words = search.replace(/\b(?:glob|regexp|simple):/g, ' ').match(/[\p{L}\p{N}]+/gu) ?? [];
  const terms = search.match(/(?:"[^"]*"|\{[^}]*\}|\S)+/g) ?? [];
  const withoutOne = (parts: string[]) => parts.map((_, n) => parts.toSpliced(n, 1).join(' '));
  const candidates = [
    /^\S*\*/.test(search) && !search.includes(':') ? `glob:${search}` : '',
    search.replace(/\s*\{.*$/s, ''),
    words.join(' '),
    ...withoutOne(terms),
    ...withoutOne(words),
    words.map((word) => word.slice(0, Math.max(3, word.length - 2))).join(' '),
  ];
  return [...new Set(candidates)].filter((one) => one !== '' && one !== search).slice(0, MOST_TRIED);
}
