import { deepStrictEqual, ok } from 'node:assert';
import { z } from 'zod';
import { median, report, timed } from '../support/measure';
import { globTextFor } from '../support/queries';
import { answers, freeAddress, type Sandbox, until } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import { metricsOf, range, type Shape, sourceOf } from '../support/workload';

const labelValues = z.object({ data: z.array(z.string()) });
const seriesCount = z.object({ data: z.tuple([z.number()]) });

export async function victoriaMetrics(sandbox: Sandbox, shape: Shape): Promise<void> {
  report.heading(`Name search beside VictoriaMetrics, 1,000,000 series, ${shape}`);
  const site = await Site.start(sandbox, shape, MILLION);
  const service = await Service.start(sandbox);
  await site.load(service);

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
    const lines = metricsOf(shape, host).map((name) => `${name}{host="${sourceOf(host)}"} 1\n`);
    ok((await fetch(`${api}/import/prometheus`, { method: 'POST', body: lines.join('') })).ok);
  }
  await fetch(`http://${address}/internal/force_flush`);
  await until(
    async () => seriesCount.parse(await (await fetch(`${api}/series/count`)).json()).data[0] >= site.entries,
    500,
  );

  const times = { ours: new Array<number>(), theirs: new Array<number>() };
  for (const round of range(21)) {
    const text = globTextFor(site, round);
    const query = new URLSearchParams({ 'match[]': `{__name__=~".*${text.replace('.', '[.]')}.*"}` });
    const found: Record<string, unknown> = {};
    times.ours.push(
      await timed(
        async () => (found.ours = (await service.get(`/catalog/metrics?filter=glob:*${text}*`)).body),
      ),
    );
    times.theirs.push(
      await timed(
        async () =>
          (found.theirs = await (await fetch(`${api}/label/__name__/values?${query.toString()}`)).json()),
      ),
    );
    deepStrictEqual(found.ours, labelValues.parse(found.theirs).data.sort());
  }
  report.time('all names that hold a text', median(times.ours), {
    name: 'its label values API',
    ms: median(times.theirs),
  });
}
