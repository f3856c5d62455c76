import { globToRegexp } from './glob';
import { LinePattern } from './line-pattern';

/** An exact name, or a pattern. */
export type NameFilter = string | LinePattern;

/** Reads `glob:...`, `regexp:...` or an exact name. Throws a PatternError. */
export function parseNameFilter(text: string): NameFilter {
  if (text.startsWith('glob:')) return new LinePattern(globToRegexp(text.slice('glob:'.length)));
  if (text.startsWith('regexp:')) return new LinePattern(text.slice('regexp:'.length));
  return text;
}

export const passesFilter = (filter: NameFilter | undefined, name: string): boolean =>
  filter === undefined || (typeof filter === 'string' ? filter === name : filter.test(name));
