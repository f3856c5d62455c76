import { ok } from 'node:assert';
import { z } from 'zod';
import { answers, freeAddress, type Sandbox, until } from './sandbox';
import { MILLION, type Site } from './site';
import { metricsOf, range } from './workload';

const seriesCount = z.object({ data: z.tuple([z.number()]) });

/** VictoriaMetrics with one sample of each of a site's entries, under the names that `nameOf` gives. Gives its URL. */
export async function startVictoriaMetrics(
  sandbox: Sandbox,
  site: Site,
  nameOf: (host: number, metric: string) => string,
): Promise<string> {
  const address = await freeAddress();
  const api = `http://${address}/api/v1`;
  const limits = ['maxSeries', 'maxUniqueTimeseries', 'maxTagValues'].map(
    (name) => `-search.${name}=${2 * MILLION}`,
  );
  await sandbox.start('victoria-metrics', [
    `-httpListenAddr=${address}`,
    `-storageDataPath=${sandbox.folder()}`,
    ...limits,
  ]);
  await answers(`http://${address}/health`);
  for (const host of range(site.hosts)) {
    const lines = metricsOf(site.shape, host).map((metric) => `${nameOf(host, metric)} 1\n`);
    ok((await fetch(`${api}/import/prometheus`, { method: 'POST', body: lines.join('') })).ok);
  }
  await fetch(`http://${address}/internal/force_flush`);
  await until(
    async () => seriesCount.parse(await (await fetch(`${api}/series/count`)).json()).data[0] >= site.entries,
    500,
  );
  return `http://${address}`;
}
