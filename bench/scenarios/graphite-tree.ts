import { deepStrictEqual, ok } from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { median, report, timed, type Yardstick } from '../support/measure';
import { queriesFor, type Query, timeQuery } from '../support/queries';
import type { Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import {
  type Find,
  findQuery,
  findsFor,
  GRAPHITE,
  ORIGIN,
  pathOf,
  sortedSet,
  suggestionQuery,
  suggestionsFor,
} from '../support/tree-queries';
import { startVictoriaMetrics } from '../support/victoria';
import { metricsOf, range, type Shape, sourceOf } from '../support/workload';

const nodes = z.array(z.object({ text: z.string() }));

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
    const { ms } = await timeQuery(service, (round) => suggestionQuery(suggestion(round)));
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
