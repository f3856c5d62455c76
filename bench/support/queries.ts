import { deepStrictEqual } from 'node:assert';
import { median } from './measure';
import type { Service } from './service';
import type { Site } from './site';
import { kindAt, metricsOf, range, sourceOf } from './workload';

const ROUNDS = 101;
const WARM_UP_ROUNDS = 200;
const PAGE = 20;

export interface Query {
  path: string;
  /** Worked out from the generator, outside the timing. */
  expected: () => { body: unknown; total: number };
}

export const QUERY_NAMES = ['summary', 'page', 'source', 'entry', 'glob', 'regexp'] as const;

export type Queries = Record<(typeof QUERY_NAMES)[number], (round: number) => Query>;

export const globTextFor = ({ shape }: Site, round: number): string =>
  shape === 'fleet' ? `${round % 10}.${kindAt(round)}` : (4096 + round * 37).toString(16);

/** What a front-end asks. Each round asks something else, so that no cache could stand in for an index. */
export function queriesFor(site: Site, providerCount = 1): Queries {
  const { shape, hosts } = site;
  const allMetrics = range(shape === 'fleet' ? 1 : hosts)
    .flatMap((host) => metricsOf(shape, host))
    .sort();
  const page = (names: string[], offset = 0) => ({
    body: names.slice(offset, offset + PAGE),
    total: names.length,
  });
  const filtered = (filter: string, passes: (name: string) => boolean): Query => ({
    path: `/catalog/metrics?limit=${PAGE}&filter=${encodeURIComponent(filter)}`,
    expected: () => page(allMetrics.filter(passes)),
  });

  return {
    summary: () => ({
      path: '/catalog',
      expected: () => ({ body: { origins: providerCount, sources: hosts, metrics: site.entries }, total: 0 }),
    }),
    page: (round) => ({
      path: `/catalog/metrics?limit=${PAGE}&offset=${(round * 7) % 400}`,
      expected: () => page(allMetrics, (round * 7) % 400),
    }),
    source(round) {
      const body = metricsOf(shape, round).sort();
      return {
        path: `/catalog/metrics?source=${sourceOf(round)}`,
        expected: () => ({ body, total: body.length }),
      };
    },
    entry(round) {
      const name = metricsOf(shape, round)[round % 45] ?? '';
      const holders = shape === 'fleet' ? range(hosts) : [round];
      function expected() {
        const providers = [...new Set(holders.map((host) => site.originOf(host, providerCount)))].sort();
        return {
          body: { name, origins: providers, sources: holders.map(sourceOf).sort(), providers },
          total: 0,
        };
      }
      return { path: `/catalog/metrics/${name}`, expected };
    },
    glob(round) {
      const text = globTextFor(site, round);
      return filtered(`glob:*${text}*`, (name) => name.includes(text));
    },
    regexp(round) {
      const pattern = new RegExp(`-${round % 10}[0-9a-f]*\\.(${kindAt(round)}|x${round})$`);
      return filtered(`regexp:${pattern.source}`, (name) => pattern.test(name));
    },
  };
}

/** Asks one round of each kind, to show that what was timed or weighed is the right catalog. */
export async function checkCatalog(service: Service, queries: Queries, round: number): Promise<void> {
  for (const { path, expected } of QUERY_NAMES.map((name) => queries[name](round)))
    deepStrictEqual(await service.get(path), expected(), path);
}

/** The median times of a query and of GET /version, asked in turn. Every timed answer is checked. */
export async function timeQuery(
  service: Service,
  query: (round: number) => Query,
): Promise<{ ms: number; versionMs: number }> {
  async function ask(path: string) {
    const start = performance.now();
    return { answer: await service.get(path), ms: performance.now() - start };
  }
  const queries = range(WARM_UP_ROUNDS + ROUNDS).map(query);
  const rounds = [];
  for (const { path, expected } of queries)
    rounds.push({ version: await ask('/version'), asked: await ask(path), expected });

  const counted = rounds.slice(WARM_UP_ROUNDS);
  for (const { asked, expected } of counted) deepStrictEqual(asked.answer, expected());
  return {
    ms: median(counted.map(({ asked }) => asked.ms)),
    versionMs: median(counted.map(({ version }) => version.ms)),
  };
}
