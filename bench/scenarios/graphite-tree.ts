import { deepStrictEqual, ok } from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { median, report, timed, type Yardstick } from '../support/measure';
import { queriesFor, type Query, timeQuery } from '../support/queries';
import type { Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import { startVictoriaMetrics } from '../support/victoria';
import { metricsOf, range, type Shape, sourceOf } from '../support/workload';

const ORIGIN = 'bench0';
/** Beside the API's prefix, to which a query's path is added. */
const GRAPHITE = '/../../graphite';
const SUGGESTIONS = 100;

const nodes = z.array(z.object({ text: z.string() }));
const hostNode = (host: number): string => sourceOf(host).replaceAll('.', '_');
const pathOf = (host: number, metric: string): string => `${ORIGIN}.${hostNode(host)}.${metric}`;
const metricFor = ({ shape }: Site, round: number): string => metricsOf(shape, round)[round % 450] ?? '';
const sortedSet = (texts: string[]): string[] => [...new Set(texts)].sort();

/** A glob, and the last nodes of what it matches. */
type Find = (round: number) => { glob: string; isLeaf?: boolean; names: () => string[] };

/** With a wildcard at each level in turn, at the end as in browsing, or inside as in a dashboard. */
function findsFor(site: Site): Record<string, Find> {
  const hosts = range(site.hosts).map(hostNode);
  const nodesOf = (host: number) => metricsOf(site.shape, host).map((metric) => metric.split('.'));
  const inside =
    (level: number): Find =>
    (round) => {
      const path = pathOf(round, metricFor(site, round)).split('.');
      return { glob: path.with(level, '*').join('.'), isLeaf: true, names: () => path.slice(-1) };
    };
  return {
    '*': () => ({ glob: '*', names: () => [ORIGIN] }),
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

function findQuery({ glob, isLeaf = false, names }: ReturnType<Find>): Query {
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

function suggestionsFor(site: Site): Record<string, (round: number) => [query: string, all: () => string[]]> {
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

function seriesPage({ shape, hosts, entries }: Site): (round: number) => Query {
  const inOrder = range(hosts).sort((a, b) => (sourceOf(a) < sourceOf(b) ? -1 : 1));
  return (round) => {
    const host = inOrder[round] ?? 0;
    const row = (metric: string) => ({
      origin: ORIGIN,
      source: sourceOf(host),
      metric,
      provider: ORIGIN,
      shadowed: [],
      path: pathOf(host, metric),
    });
    return {
      path: `/catalog/series?limit=20&offset=${(round * entries) / hosts}`,
      expected: () => ({ body: metricsOf(shape, host).sort().slice(0, 20).map(row), total: entries }),
    };
  };
}

async function besideVersion(
  label: string,
  service: Service,
  query: (round: number) => Query,
): Promise<void> {
  const { ms, versionMs } = await timeQuery(service, query);
  report.time(label, ms, { name: 'GET /version', ms: versionMs }, 3);
}

async function besideVictoriaMetrics(
  service: Service,
  url: string,
  find: Find,
): Promise<[ours: number, theirs: Yardstick]> {
  const times = { ours: new Array<number>(), theirs: new Array<number>() };
  const names = (reply: unknown) => sortedSet(nodes.parse(reply).map(({ text }) => text));
  // Rounds that have not been asked yet.
  for (const round of range(201)) {
    const request = `/metrics/find?query=${find(400 + round).glob}`;
    const found: Record<string, unknown> = {};
    times.ours.push(await timed(async () => (found.ours = (await service.get(GRAPHITE + request)).body)));
    times.theirs.push(await timed(async () => (found.theirs = await (await fetch(url + request)).json())));
    deepStrictEqual(names(found.ours), names(found.theirs), request);
  }
  return [median(times.ours), { name: 'VictoriaMetrics', ms: median(times.theirs) }];
}

export async function graphiteTree(sandbox: Sandbox, shape: Shape): Promise<void> {
  report.heading(`Graphite's tree, 1,000,000 series, ${shape}`);
  const site = await Site.start(sandbox, shape, MILLION);
  const floor = await site.floor();
  const service = await Service.start(sandbox);
  await site.load(service);
  // The heap grows under any requests, which is not the tree's doing.
  for (const query of Object.values(queriesFor(site)).slice(0, 4)) await timeQuery(service, query);
  await delay(2000);

  const before = service.memory('VmRSS');
  report.time(
    'the first find, which builds the tree',
    await timed(() => service.get(`${GRAPHITE}/metrics/find?query=*`)),
    floor,
  );
  report.time(
    'the first tags, which build their index',
    await timed(() => service.get(`${GRAPHITE}/tags`)),
    floor,
  );

  const growth = () => Math.max(service.memory('VmRSS') - before, 0);
  report.memory(`what they add to ${before.toFixed(0)} MB resident`, growth(), Math.floor(0.15 * before));

  const finds = Object.entries(findsFor(site));
  for (const [label, find] of finds) {
    ok(range(301).every((round) => new Set(find(round).names()).size <= 100));
    await besideVersion(`find ${label}`, service, (round) => findQuery(find(round)));
  }
  for (const [label, suggestion] of Object.entries(suggestionsFor(site))) {
    const { ms } = await timeQuery(service, (round) => {
      const [query, all] = suggestion(round);
      return {
        path: `${GRAPHITE}/tags/autoComplete/${query}`,
        expected: () => ({ body: sortedSet(all()).slice(0, SUGGESTIONS), total: 0 }),
      };
    });
    report.time(`suggest ${label}`, ms, floor, 0.05);
  }
  await besideVersion('a page of /catalog/series', service, seriesPage(site));
  await delay(2000);
  // Mostly garbage that has not been collected yet, so it varies widely.
  report.memory('and after all these queries', growth());

  const url = await startVictoriaMetrics(sandbox, site, pathOf);
  const total = { ours: 0, theirs: 0 };
  for (const [label, find] of finds) {
    const [ms, yardstick] = await besideVictoriaMetrics(service, url, find);
    report.time(`find ${label}`, ms, yardstick);
    total.ours += ms;
    total.theirs += yardstick.ms;
  }
  report.time('one find of each kind', total.ours, { name: 'VictoriaMetrics', ms: total.theirs }, 0.2);
}
