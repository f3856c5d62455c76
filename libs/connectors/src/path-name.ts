const ESCAPES: Record<string, string> = { '%': '%25', '/': '%2F' };

/** Joins parts with `/` so that `splitPath` can take them apart. The last one may hold anything. */
export function pathPrefix(...parts: string[]): string {
  return parts.map((part) => `${part.replace(/[%/]/g, (char) => ESCAPES[char] ?? char)}/`).join('');
}

const unescape = (part: string): string =>
  part.includes('%') ? part.replace(/%25|%2F/g, (escape) => decodeURIComponent(escape)) : part;

/** The two parts of a prefix, and the rest. */
export function splitPath(name: string): [string, string, string] | undefined {
  const first = name.indexOf('/');
  const second = name.indexOf('/', first + 1);
  if (second < 0) return undefined;
  return [unescape(name.slice(0, first)), unescape(name.slice(first + 1, second)), name.slice(second + 1)];
}
