import { escapedForPattern } from '@metricat/base';
import { LinePattern, type NameFilter, parseNameFilter, PatternError } from '@metricat/patterns';
import type { LabelTerm, PatternTerm } from './parse-search';
import { SearchError } from './search-text';

const SIMPLE = 'simple:';

function compiled<T>(typed: string, compile: () => T): T {
  try {
    return compile();
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new SearchError(typed, `whose pattern is not valid: ${error.message}`);
  }
}

/** The values that a term names, whether it is negated or not. */
export const valueFilterOf = ({ typed, form, value, isOpen }: LabelTerm): NameFilter =>
  compiled(typed, () => {
    if (form === 'filter') return parseNameFilter(value);
    if (form === 'exact') return isOpen ? new LinePattern(`^${escapedForPattern(value)}`) : value;
    // Alone first, so that a message is about what was typed, and `a)|(b` cannot undo the anchors.
    new LinePattern(value);
    return new LinePattern(`^(?s:${value})${isOpen ? '' : '$'}`);
  });

/** The first of these that matches decides. */
export interface Verdict {
  /** Absent if it matches everything. */
  filter?: NameFilter;
  passes: boolean;
}

/** Simple patterns are cut where their sign changes, since an entry has two names for each to match. */
export function verdictsOf({ typed, filter }: PatternTerm): Verdict[] {
  const runs = filter.startsWith(SIMPLE) ? [] : [{ text: filter, passes: true }];
  const words = runs.length > 0 ? null : filter.slice(SIMPLE.length).match(/(?:\\.|\S)+/gsu);
  for (const word of words ?? []) {
    const passes = !word.startsWith('!');
    const before = runs.at(-1)?.passes === passes ? runs.pop()?.text : undefined;
    runs.push({ text: `${before ?? SIMPLE} ${word.slice(passes ? 0 : 1).replace(/^!/, '\\!')}`, passes });
  }
  return runs.map(({ text, passes }) => ({
    filter: text === `${SIMPLE} *` ? undefined : compiled(typed, () => parseNameFilter(text)),
    passes,
  }));
}
