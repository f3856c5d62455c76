import { deepStrictEqual } from 'node:assert';
import { z } from 'zod';
import type { Service } from './service';
import type { Site } from './site';
import { metricsOf, range, sourceOf } from './workload';

const TYPED = ['w', 'we', 'web', 'web1', 'web1 u', 'web1 us', 'web1 use', 'web1 user', 'web1 user 3'];
const FIELDS = ['origin', 'source', 'metric'] as const;
const [ROWS, FACETS] = [50, 7];
const PATHS = [`series?limit=${ROWS}`, ...FIELDS.map((field) => `counts?limit=${FACETS}&by=${field}`)];

/** Builds differ in the other fields of a row. */
const entryRows = z.array(z.object({ origin: z.string(), source: z.string(), metric: z.string() }));

export interface Keystroke {
  text: string;
  /** To each of PATHS. */
  answers: { body: unknown; total: number }[];
}

interface HostMatches {
  origin: string;
  source: string;
  metrics: string[];
}

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** In the catalog's order. Hosts of a fleet that lack the same words share one list of metrics. */
function matchesOf(site: Site, providerCount: number, words: string[]): HostMatches[] {
  const lists = new Map<string, string[]>();
  return range(site.hosts)
    .map((host) => {
      const [origin, source] = [site.originOf(host, providerCount), sourceOf(host)];
      const lacking = words.filter((word) => !origin.includes(word) && !source.includes(word));
      const key = site.shape === 'fleet' ? lacking.join(' ') : source;
      const metrics =
        lists.get(key) ??
        metricsOf(site.shape, host)
          .filter((metric) => lacking.every((word) => metric.includes(word)))
          .sort();
      lists.set(key, metrics);
      return { origin, source, metrics };
    })
    .filter(({ metrics }) => metrics.length > 0)
    .sort((a, b) => compare(a.origin, b.origin) || compare(a.source, b.source));
}

function sums<Key>(amounts: [Key, number][]): [Key, number][] {
  const totals = new Map<Key, number>();
  for (const [key, amount] of amounts) totals.set(key, (totals.get(key) ?? 0) + amount);
  return [...totals];
}

function facetOf(amounts: [string, number][]) {
  const counts = sums(amounts).sort(([a], [b]) => compare(a, b));
  return {
    body: counts.slice(0, FACETS).map(([name, entries]) => ({ name, entries })),
    total: counts.length,
  };
}

function answersTo(hosts: HostMatches[]): Keystroke['answers'] {
  const rows = hosts
    .slice(0, ROWS)
    .flatMap(({ origin, source, metrics }) => metrics.map((metric) => ({ origin, source, metric })));
  const holders = sums(hosts.map(({ metrics }) => [metrics, 1]));
  return [
    { body: rows.slice(0, ROWS), total: hosts.reduce((sum, { metrics }) => sum + metrics.length, 0) },
    facetOf(hosts.map(({ origin, metrics }) => [origin, metrics.length])),
    facetOf(hosts.map(({ source, metrics }) => [source, metrics.length])),
    facetOf(holders.flatMap(([metrics, count]) => metrics.map((name): [string, number] => [name, count]))),
  ];
}

/** Someone types into the console's search. The answers are worked out from the generator. */
export const keystrokesFor = (site: Site, providerCount = 1): Keystroke[] =>
  TYPED.map((text) => ({ text, answers: answersTo(matchesOf(site, providerCount, text.split(' '))) }));

/** The console sends `search` in the builds that have it, and `q` in those before. For plain words they mean the same. */
async function searchParameterOf(service: Service): Promise<string> {
  for (const parameter of ['search', 'q']) {
    const reply = await fetch(`${service.api}/catalog/series?limit=1&${parameter}=nothing`);
    if ((await reply.text()) === '[]') return parameter;
  }
  throw new Error('this build cannot search its entries');
}

/** The time of each keystroke's requests, which the console sends together. */
export async function timeKeystrokes(service: Service, keystrokes: Keystroke[]): Promise<number[]> {
  const parameter = await searchParameterOf(service);
  const times: number[] = [];
  for (const { text, answers } of keystrokes) {
    const start = performance.now();
    const [page, ...facets] = await Promise.all(
      PATHS.map((path) => service.get(`/catalog/${path}&${parameter}=${encodeURIComponent(text)}`)),
    );
    times.push(performance.now() - start);
    deepStrictEqual([{ ...page, body: entryRows.parse(page?.body) }, ...facets], answers);
  }
  return times;
}
