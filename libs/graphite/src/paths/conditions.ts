import {
  LinePattern,
  type NameFilter,
  passesFilter,
  PatternError,
  type PatternLimits,
} from '@metricat/patterns';
import { ArgumentError } from '../errors';
import { refuseLargePatterns } from '../pattern-limit';

const CONDITION = /^([^;!=]+)(!?)=(~?)(.*)$/s;
/** The plain characters that start a pattern, less one that a repetition could leave out. */
const LITERAL_START = /^\^?((?:(?:[\w:-]|\\[.-])(?![*?{]))*)/;
const LONGEST_QUOTE = 100;
/** They are compiled in one go. */
const MOST_CONDITIONS = 256;

const quoted = (text: string): string => `"${text.slice(0, LONGEST_QUOTE)}"`;

/** Such as `source=web1` or `metric!=~load`. A series that lacks the tag has the empty value. */
export interface Condition {
  tag: string;
  filter: NameFilter;
  isNegated: boolean;
  /** Every value that passes the filter starts with this. */
  prefix: string;
  /** Every name that starts with the prefix passes the filter. */
  isPrefixEnough: boolean;
}

export const meets = ({ filter, isNegated }: Condition, value: string): boolean =>
  passesFilter(filter, value) !== isNegated;

/** Matches at the start of a text, as all patterns about tags do. Throws an ArgumentError. */
export function startPattern(source: string): LinePattern {
  try {
    return LinePattern.atStart(source);
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new ArgumentError(`${quoted(source)} is not a regular expression: ${error.message}`);
  }
}

function prefixOf(pattern: string): Pick<Condition, 'prefix' | 'isPrefixEnough'> {
  const [start = '', letters = ''] = pattern.includes('|') ? [] : (LITERAL_START.exec(pattern) ?? []);
  const isPrefixEnough = pattern === '.+' || ['', '.*'].includes(pattern.slice(start.length));
  return { prefix: letters.replaceAll('\\', ''), isPrefixEnough };
}

function parseCondition(text: string): Condition {
  const [, tag, not, tilde, value = ''] = CONDITION.exec(text) ?? [];
  if (tag === undefined)
    throw new ArgumentError(
      `${quoted(text)} is not a condition: write a tag, one of = != =~ !=~, and a value`,
    );
  const test = tilde
    ? { filter: startPattern(value), ...prefixOf(value) }
    : { filter: value, prefix: value, isPrefixEnough: false };
  return { tag, isNegated: not === '!', ...test };
}

/** Throws an ArgumentError. */
export function parseConditions(
  texts: readonly string[],
  limits: PatternLimits,
  { mayAllPassEmpty = false } = {},
): Condition[] {
  if (texts.length > MOST_CONDITIONS)
    throw new ArgumentError(`there are more than ${MOST_CONDITIONS} conditions`);
  refuseLargePatterns(
    texts.flatMap((text) => (CONDITION.exec(text)?.[3] === '~' ? text.slice(text.indexOf('=~') + 2) : [])),
    limits,
  );
  const conditions = texts.map(parseCondition);
  if (!mayAllPassEmpty && conditions.every((condition) => meets(condition, '')))
    throw new ArgumentError(
      'one of the conditions must reject the empty value, as source=web1 and name=~.+ do',
    );
  return conditions;
}
