import type { Query } from './queries';
import type { Site } from './site';
import { metricsOf, originOf, range, sourceOf } from './workload';

/** The paths that are asked for are the first provider's. */
export const ORIGIN = originOf(0);
/** Beside the API's prefix, to which a query's path is added. */
export const GRAPHITE = '/../../graphite';
const SUGGESTIONS = 100;

const hostNode = (host: number): string => sourceOf(host).replaceAll('.', '_');
export const pathOf = (host: number, metric: string): string => `${ORIGIN}.${hostNode(host)}.${metric}`;
const metricFor = ({ shape }: Site, round: number): string => metricsOf(shape, round)[round % 450] ?? '';
export const sortedSet = (texts: string[]): string[] => [...new Set(texts)].sort();

/** A glob, and the last nodes of what it matches. */
export type Find = (round: number) => { glob: string; isLeaf?: boolean; names: () => string[] };

/** With a wildcard at each level in turn, at the end as in browsing, or inside as in a dashboard. */
export function findsFor(site: Site, providerCount = 1): Record<string, Find> {
  const hosts = range(site.hosts / providerCount).map(hostNode);
  const nodesOf = (host: number) => metricsOf(site.shape, host).map((metric) => metric.split('.'));
  const inside =
    (level: number): Find =>
    (round) => {
      const path = pathOf(round, metricFor(site, round)).split('.');
      return { glob: path.with(level, '*').join('.'), isLeaf: true, names: () => path.slice(-1) };
    };
  return {
    '*': () => ({ glob: '*', names: () => range(providerCount).map(originOf) }),
    'origin.text*': (round) => {
      const start = hostNode(round + 10).replace(/(\d\d).*/, '$1');
      return { glob: `${ORIGIN}.${start}*`, names: () => hosts.filter((host) => host.startsWith(start)) };
    },
    'origin.*text*': (round) => {
      const text = String(round + 100);
      return { glob: `${ORIGIN}.*${text}*`, names: () => hosts.filter((host) => host.includes(text)) };
    },
    'origin.source.text*': (round) => {
      const start = metricFor(site, round).slice(0, 3);
      const names = () => nodesOf(round).flatMap(([first = '']) => (first.startsWith(start) ? first : []));
      return { glob: pathOf(round, `${start}*`), names };
    },
    'origin.source.node.*': (round) => {
      const [parent = ''] = metricFor(site, round).split('.');
      const names = () => nodesOf(round).flatMap(([first, last = '']) => (first === parent ? last : []));
      return { glob: pathOf(round, `${parent}.*`), isLeaf: true, names };
    },
    '*.source.node.leaf': inside(0),
    'origin.*.node.leaf': inside(1),
    'origin.source.*.leaf': inside(2),
  };
}

export function findQuery({ glob, isLeaf = false, names }: ReturnType<Find>): Query {
  const flags = { allowChildren: Number(!isLeaf), expandable: Number(!isLeaf), leaf: Number(isLeaf) };
  const parent = glob.slice(0, glob.lastIndexOf('.') + 1);
  return {
    path: `${GRAPHITE}/metrics/find?query=${glob}`,
    expected: () => ({
      body: sortedSet(names()).map((text) => ({ text, id: parent + text, ...flags })),
      total: 0,
    }),
  };
}

type Suggestion = [query: string, all: () => string[]];

export function suggestionsFor(site: Site): Record<string, (round: number) => Suggestion> {
  const { shape, hosts } = site;
  const sources = range(hosts).map(sourceOf);
  const metrics = range(shape === 'fleet' ? 1 : hosts)
    .flatMap((host) => metricsOf(shape, host))
    .sort();
  const startingWith = (start: string) => metrics.filter((metric) => metric.startsWith(start));
  return {
    tags: () => ['tags', () => ['metric', 'name', 'origin', 'source']],
    'tags of a source': (round) => [
      `tags?expr=source=${sourceOf(round)}`,
      () => ['metric', 'name', 'origin'],
    ],
    sources: (round) => [
      `values?tag=source&valuePrefix=db${round}`,
      () => sources.filter((one) => one.startsWith(`db${round}`)),
    ],
    'sources of a metric': (round) => [
      `values?tag=source&expr=metric=${metricFor(site, round)}`,
      () => (shape === 'fleet' ? sources : [sourceOf(round)]),
    ],
    'sources of a fifth of the metrics': (round) => [
      `values?tag=source&expr=metric=~${metricFor(site, round).split('-')[0] ?? ''}.*`,
      () => sources,
    ],
    'metrics of a source': (round) => [
      `values?tag=metric&expr=source=${sourceOf(round)}`,
      () => metricsOf(shape, round),
    ],
    'metrics of most sources': (round) => [
      `values?tag=metric&expr=source!=~web&valuePrefix=${metricFor(site, 5 * round + 1)}`,
      () => startingWith(metricFor(site, 5 * round + 1)),
    ],
    paths: (round) => [
      `values?tag=name&valuePrefix=${pathOf(round, '')}`,
      () => metricsOf(shape, round).map((metric) => pathOf(round, metric)),
    ],
  };
}

export const suggestionQuery = ([query, all]: Suggestion): Query => ({
  path: `${GRAPHITE}/tags/autoComplete/${query}`,
  expected: () => ({ body: sortedSet(all()).slice(0, SUGGESTIONS), total: 0 }),
});
