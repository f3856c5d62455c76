import { SearchText } from './search-text';

/** The key of a metric without its labels. */
export const NAME = '__name__';

export interface LabelTerm {
  typed: string;
  key: string;
  isInSelector: boolean;
  isNegated: boolean;
  /** How to read the value. One without quotes may be a name filter. */
  form: 'exact' | 'filter' | 'regexp';
  value: string;
  /** Its closing quote is yet to be typed, so anything may follow. */
  isOpen: boolean;
}

export interface PatternTerm {
  typed: string;
  /** With its `glob:`, `regexp:` or `simple:`. */
  filter: string;
}

export interface Search {
  words: string[];
  labels: LabelTerm[];
  patterns: PatternTerm[];
}

const SPACE = /\s*/y;
const KEY = /[^\s{}=!~"'`,;]+/y;
/** A lone `!` is half of one. Space may follow one that it precedes, or that a quote follows. */
const OPERATOR = /\s+(?:[=!][=~]|=)\s*|(?:[=!][=~]|=)(?:\s+(?=["'`]))?|!(?=\s|$)/y;
const OPERATOR_IN_SELECTOR = /\s*(?:[=!][=~]|=|!$)\s*/y;
/** A comma ends it only if nothing or another term follows. */
const VALUE = /(?:(?!,(?:\s|$|[\w.]+[=!]))\S)*/y;
const VALUE_IN_SELECTOR = /(?:\{[\d,]+\}|[^\s,}])*/y;
const SELECTOR_START = /[^\s{}="'`]*\{/y;
const TAGGED_NAME = /[^\s{};=]+(?:;[^\s;=]+=[^\s;]*)+(?:;[^\s;=]*)?(?!\S)/y;

const exactly = (typed: string, key: string, value: string): LabelTerm => ({
  typed,
  key,
  isInSelector: true,
  isNegated: false,
  form: 'exact',
  value,
  isOpen: false,
});

const hasLabel = (typed: string, key: string): LabelTerm => ({ ...exactly(typed, key, ''), isNegated: true });

/** What follows a key, if that is an operator. */
function readMatcher(text: SearchText, start: number, key: string, isInSelector: boolean) {
  const operator = text.take(isInSelector ? OPERATOR_IN_SELECTOR : OPERATOR)?.trim();
  if (operator === undefined) return undefined;
  const quoted = text.takeQuoted();
  const value = quoted?.value ?? text.take(isInSelector ? VALUE_IN_SELECTOR : VALUE) ?? '';
  const typed = text.since(start);
  if (value === '' && !quoted?.isClosed) return { ...hasLabel(typed, key), isInSelector };
  const form = operator.endsWith('~') ? 'regexp' : quoted ? 'exact' : 'filter';
  const [isNegated, isOpen] = [operator.startsWith('!'), quoted?.isClosed === false];
  return { typed, key, isInSelector, isNegated, form, value, isOpen } satisfies LabelTerm;
}

function readSelector(text: SearchText): LabelTerm[] | undefined {
  const start = text.position;
  const name = text.take(SELECTOR_START)?.slice(0, -1);
  if (name === undefined) return undefined;
  if (name.includes('(')) throw text.error(start, 'which is an expression: give only the selector in it');
  const terms = name ? [exactly(name, NAME, name)] : [];
  for (;;) {
    text.take(/[\s,]*/y);
    if (text.isAtEnd()) return terms;
    if (text.take(/\}(?:\[\w*\]?)?/y)) break;
    const from = text.position;
    const quoted = text.takeQuoted();
    const key = quoted?.value ?? text.take(KEY);
    if (key === undefined) throw text.error(start, "which lacks a label's name");
    const matcher = readMatcher(text, from, key, true);
    if (matcher) terms.push(matcher);
    else if (quoted) terms.push({ ...exactly(text.since(from), NAME, key), isOpen: !quoted.isClosed });
    else if (text.take(/\s*[^\s,}]/y)) throw text.error(start, `which needs =, !=, =~ or !~ after ${key}`);
    // At the very end, the key itself may be half typed.
    else if (!text.isAtEnd()) terms.push(hasLabel(key, key));
  }
  if (text.take(/\S/y)) throw text.error(start, 'which goes on after its closing }');
  return terms;
}

/** `disk.used;dc=east`. */
function readTaggedName(text: SearchText): LabelTerm[] | undefined {
  const [name, ...tags] = text.take(TAGGED_NAME)?.split(';') ?? [];
  if (name === undefined) return undefined;
  const terms = tags.flatMap((tag) => {
    const sign = tag.indexOf('=');
    const [key, value] = [tag.slice(0, sign), tag.slice(sign + 1)];
    if (key.endsWith('!') && value) return { ...exactly(tag, key.slice(0, -1), value), isNegated: true };
    return sign < 0 ? [] : value ? exactly(tag, key, value) : hasLabel(tag, key);
  });
  return [exactly(name, NAME, name), ...terms];
}

function readLabelTerm(text: SearchText): LabelTerm[] | undefined {
  const start = text.position;
  if (text.take(/[=!][=~]|=/y)) throw text.error(start, "which lacks a label's name");
  const key = text.takeQuoted()?.value ?? text.take(KEY);
  const term = key === undefined ? undefined : readMatcher(text, start, key, false);
  if (!term) {
    text.position = start;
    return undefined;
  }
  if (text.take(/[^\s,]/y)) throw text.error(start, 'which goes on after its closing quote');
  text.take(/,/y);
  return [term];
}

function readPattern(text: SearchText): PatternTerm[] | undefined {
  const start = text.position;
  const kind = text.take(/(?:glob|regexp|simple):/y);
  if (kind === undefined) return undefined;
  const pattern = kind === 'simple:' ? text.take(/.*/sy) : (text.takeQuoted()?.value ?? text.take(/\S*/y));
  return pattern?.trim() ? [{ typed: text.since(start), filter: kind + pattern }] : [];
}

/** Reads what a person types, even if they have not finished. Throws a SearchError. */
export function parseSearch(typed: string): Search {
  const text = new SearchText(typed);
  const search: Search = { words: [], labels: [], patterns: [] };
  for (text.take(SPACE); !text.isAtEnd(); text.take(SPACE)) {
    const patterns = readPattern(text);
    const labels = patterns ? undefined : (readSelector(text) ?? readTaggedName(text) ?? readLabelTerm(text));
    if (patterns) search.patterns.push(...patterns);
    else if (labels) search.labels.push(...labels);
    else search.words.push(text.take(/\S+/y) ?? '');
  }
  return search;
}
