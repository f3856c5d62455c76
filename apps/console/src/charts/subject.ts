import { parseMetric } from '@metricat/base';
import { type Entry, keyOf } from '@metricat/replies';
import { type Query, queryString } from '../api/client';
import { exactly } from '../api/exactly';

/** Filters of `/catalog/series`. A chart draws whatever passes them when it is opened. */
export type Selection = Record<string, string>;

/** What a chart shows. */
export interface Subject {
  entries: Entry[];
  selections: Selection[];
  /** Graphite expressions. */
  targets: string[];
}

export const SUBJECT_KEYS = ['o', 's', 'm', 'all', 't', 'hide'];

const distinct = <T>(items: T[], identify: (item: T) => string): T[] => [
  ...new Map(items.map((item) => [identify(item), item])).values(),
];

export function subjectOf(state: URLSearchParams): Subject {
  const [origins, sources] = [state.getAll('o'), state.getAll('s')];
  const entries = state.getAll('m').flatMap((metric, n) => {
    const [origin, source] = [origins[n], sources[n]];
    return origin && source ? [{ origin, source, metric }] : [];
  });
  return {
    entries: distinct(entries, keyOf),
    selections: [...new Set(state.getAll('all'))].map((text) =>
      Object.fromEntries(new URLSearchParams(text)),
    ),
    targets: [...new Set(state.getAll('t'))],
  };
}

/** The parameters that make a chart show this, and nothing else. */
export const showing = ({ entries = [], selections = [], targets = [] }: Partial<Subject>): Query => ({
  o: entries.map(({ origin }) => origin),
  s: entries.map(({ source }) => source),
  m: entries.map(({ metric }) => metric),
  all: [...new Set(selections.map((selection) => queryString(selection).slice(1)))],
  t: targets,
  hide: undefined,
});

export const isEmpty = ({ entries, selections, targets }: Subject): boolean =>
  entries.length + selections.length + targets.length === 0;

export const selectionOf = ({ origin, source, metric }: Entry): Selection => ({
  origin: exactly(origin),
  source: exactly(source),
  metric: exactly(metric),
});

/** The same metrics from every source, or undefined if that would change nothing. */
export function onAllHosts({ entries, selections, targets }: Subject): Partial<Subject> | undefined {
  const isOfOneHost = (selection: Selection) =>
    Boolean(selection.source && (selection.metric ?? selection.name));
  const all = [...entries.map(selectionOf), ...selections];
  if (!all.some(isOfOneHost)) return undefined;
  const widened = ({ origin, source, ...rest }: Selection) => rest;
  return { selections: all.map((one) => (isOfOneHost(one) ? widened(one) : one)), targets };
}

/** Hosts can differ in a label such as `job`, and so in the whole name. Undefined if no selection names labels. */
export function withAnyLabels({ entries, selections, targets }: Subject): Partial<Subject> | undefined {
  const widened = selections.map((selection) => {
    const { metric = '', ...rest } = selection;
    const { stem, labels } = parseMetric(metric);
    return labels.length > 0 ? { ...rest, name: exactly(stem) } : selection;
  });
  return widened.some((one, n) => one !== selections[n])
    ? { entries, selections: widened, targets }
    : undefined;
}

export function describeSelection({ metric, name, search, source, ...others }: Selection): string {
  const what = [metric, name, search, ...Object.entries(others).map(([key, value]) => `${key} ${value}`)];
  return `${what.filter(Boolean).join(', ') || 'Everything'} on ${source ?? 'all hosts'}`;
}
