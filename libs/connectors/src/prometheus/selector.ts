import { escapedForPattern } from '@metricat/base';

export type Labels = Record<string, string>;

export const NAME = '__name__';

const PLAIN_NAME = /^[a-zA-Z_:][\w:]*$/;
const PLAIN_LABEL = /^[a-zA-Z_]\w*$/;

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const ANY_STRING = String.raw`(?:${STRING}|'(?:[^'\\\n]|\\.)*'|\x60[^\x60]*\x60)`;
const MATCHER = String.raw`(?:[a-zA-Z_]\w*\s*[=!]~?=?\s*${ANY_STRING}|${ANY_STRING}(?:\s*[=!]~?=?\s*${ANY_STRING})?)`;
const SELECTOR = new RegExp(
  String.raw`^([a-zA-Z_:][\w:]*)?\s*(?:\{\s*(?:(${MATCHER}(?:\s*,\s*${MATCHER})*)\s*(?:,\s*)?)?\})?$`,
);
const SERIES_PART = new RegExp(String.raw`(\w+|${STRING})(?:=(${STRING}))?[,}]`, 'y');

/** JSON's escapes are all PromQL's too. */
const quote = (text: string): string => JSON.stringify(text);

const unquote = (text: string): string =>
  text.includes('\\') ? String(JSON.parse(text)) : text.slice(1, -1);

export const matcher = (label: string, operator: '=' | '=~' | '!~', value: string): string =>
  `${PLAIN_LABEL.test(label) ? label : quote(label)}${operator}${quote(value)}`;

export const isSelector = (text: string): boolean => SELECTOR.test(text.trim()) && /\w/.test(text);

/** The selector with more matchers. */
export function narrowed(selector: string, matchers: string[]): string {
  const [, name, own] = SELECTOR.exec(selector.trim()) ?? [];
  // PromQL refuses a matcher on the name beside a name in front.
  return `{${[name && matcher(NAME, '=', name), own, ...matchers].filter(Boolean).join(',')}}`;
}

/** Servers differ in how an unusual label is spelled, so no selector has those. */
export const selectableLabels = (labels: Labels): string[] =>
  Object.keys(labels).filter((label) => PLAIN_LABEL.test(label));

/** For series with the same label names. It selects other combinations of their values too, and series with more labels. */
export function selectorFor(all: Labels[]): string {
  const matchers = selectableLabels(all[0] ?? {}).map((label) => {
    const values = [...new Set(all.map((labels) => labels[label] ?? ''))];
    return values.length > 1
      ? matcher(label, '=~', values.map(escapedForPattern).join('|'))
      : matcher(label, '=', values.join(''));
  });
  return `{${matchers.join(',')}}`;
}

/** As Prometheus shows a series, `up{job="node"}`, with the labels for which `isShown` holds, in order. */
export function formatSeries(labels: Labels, isShown: (label: string) => boolean = () => true): string {
  const name = labels[NAME] ?? '';
  const parts = Object.keys(labels)
    .filter((label) => label !== NAME && labels[label] !== '' && isShown(label))
    .sort()
    .map((label) => matcher(label, '=', labels[label] ?? ''));
  if (name && !PLAIN_NAME.test(name)) return `{${[quote(name), ...parts].join(',')}}`;
  return parts.length > 0 ? `${name}{${parts.join(',')}}` : name;
}

/** `formatSeries` writes half of a surrogate pair as an escape, which no server would read back. */
export const isSpellable = (series: string): boolean =>
  !series.includes('\\ud') || !series.replaceAll('\\\\', '').includes('\\ud');

/** The reverse of `formatSeries`; undefined for any other text. */
export function parseSeries(text: string): Labels | undefined {
  const brace = text.indexOf('{');
  if (brace < 0) return PLAIN_NAME.test(text) ? { [NAME]: text } : undefined;
  const pairs: [string, string][] = brace > 0 ? [[NAME, text.slice(0, brace)]] : [];
  try {
    for (SERIES_PART.lastIndex = brace + 1; SERIES_PART.lastIndex < text.length;) {
      const [, key, value] = SERIES_PART.exec(text) ?? [];
      if (key === undefined) return undefined;
      const word = key.startsWith('"') ? unquote(key) : key;
      pairs.push(value === undefined ? [NAME, word] : [word, unquote(value)]);
    }
  } catch {
    return undefined;
  }
  return Object.fromEntries(pairs);
}
