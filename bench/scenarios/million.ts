import { setTimeout as delay } from 'node:timers/promises';
import { firstRefresh } from '../support/first-refresh';
import { median, medianOf, report, timed } from '../support/measure';
import { queriesFor, QUERY_NAMES, timeQuery } from '../support/queries';
import { type Sandbox, stop } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import { ENTRIES_PER_HOST, type Shape } from '../support/workload';

const PEAK_MB = { fleet: 450, unique: 700 };

/** During a refresh that drops one host, so that a new snapshot is built, stored and swapped in. */
async function slowestRead(service: Service, provider: string, site: Site): Promise<number> {
  const repoint = async (endHost: number) => {
    await service.send('PATCH', provider, { settings: { url: site.url(0, endHost) } });
    await service.serves(endHost * ENTRIES_PER_HOST);
  };
  const progress = { isDone: false };
  const refresh = repoint(site.hosts - 1).finally(() => (progress.isDone = true));
  let slowest = 0;
  for (let round = 0; !progress.isDone; round++) {
    slowest = Math.max(
      slowest,
      await timed(() => service.get(`/catalog/metrics?limit=20&offset=${round % 400}`)),
    );
    await delay(2);
  }
  await refresh;
  await repoint(site.hosts);
  return slowest;
}

async function startTime(sandbox: Sandbox, args: string[], entries: number): Promise<number> {
  const start = performance.now();
  const { child } = await Service.start(sandbox, args, entries);
  const ms = performance.now() - start;
  await stop(child);
  return ms;
}

export async function million(sandbox: Sandbox, shape: Shape): Promise<void> {
  report.heading(`1,000,000 series, ${shape}`);
  const site = await Site.start(sandbox, shape, MILLION);
  const floor = await site.floor();

  const { service, args, provider } = await firstRefresh(sandbox, site);
  await service.refresh(provider);
  report.time('slowest small read during a refresh', await slowestRead(service, provider, site), floor, 0.1);

  const queries = queriesFor(site);
  const alone = new Map<string, { ms: number; versionMs: number }>();
  for (const name of QUERY_NAMES) {
    const { ms, versionMs } = await timeQuery(service, queries[name]);
    const isScan = shape === 'unique' && (name === 'glob' || name === 'regexp');
    report.time(name, ms, isScan ? floor : { name: 'GET /version', ms: versionMs }, isScan ? 0.05 : 3);
    alone.set(name, { ms, versionMs });
  }
  for (const [label, words] of [
    ['one letter', 'e'],
    ['two words', 'user+cpu-3'],
  ] as const) {
    report.time(
      `search, ${label}`,
      await medianOf(11, () => timed(() => service.get(`/catalog/search?limit=20&q=${words}`))),
      floor,
    );
  }
  report.memory('peak', service.memory('VmHWM'), PEAK_MB[shape]);
  await stop(service.child);

  const empty = ['--data-dir', sandbox.folder()];
  const [loadedStarts, emptyStarts]: [number[], number[]] = [[], []];
  while (loadedStarts.length < 11) {
    loadedStarts.push(await startTime(sandbox, args, site.entries));
    emptyStarts.push(await startTime(sandbox, empty, 0));
  }
  report.time('an empty start', median(emptyStarts), floor);
  report.time(
    'start, above an empty start',
    Math.max(median(loadedStarts) - median(emptyStarts), 0),
    floor,
    0.5,
  );

  const spread = await Service.start(sandbox);
  await site.load(spread, 100);
  const spreadQueries = queriesFor(site, 100);
  for (const name of QUERY_NAMES) {
    const { ms, versionMs } = await timeQuery(spread, spreadQueries[name]);
    const before = alone.get(name) ?? { ms: NaN, versionMs: NaN };
    // The cost of a request itself drifts in the minute between the two, by more than a quick query takes.
    const yardstick = { name: 'one provider', ms: before.ms - before.versionMs + versionMs };
    report.time(`over 100 providers: ${name}`, ms, yardstick, 3);
  }
}
