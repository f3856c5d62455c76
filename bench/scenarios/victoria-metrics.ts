import { deepStrictEqual } from 'node:assert';
import { z } from 'zod';
import { median, report, timed } from '../support/measure';
import { globTextFor } from '../support/queries';
import type { Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import { startVictoriaMetrics } from '../support/victoria';
import { range, type Shape, sourceOf } from '../support/workload';

const labelValues = z.object({ data: z.array(z.string()) });

export async function victoriaMetrics(sandbox: Sandbox, shape: Shape): Promise<void> {
  report.heading(`Name search beside VictoriaMetrics, 1,000,000 series, ${shape}`);
  const site = await Site.start(sandbox, shape, MILLION);
  const service = await Service.start(sandbox);
  await site.load(service);

  const url = await startVictoriaMetrics(sandbox, site, (host, name) => `${name}{host="${sourceOf(host)}"}`);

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
          (found.theirs = await (
            await fetch(`${url}/api/v1/label/__name__/values?${query.toString()}`)
          ).json()),
      ),
    );
    deepStrictEqual(found.ours, labelValues.parse(found.theirs).data.sort());
  }
  report.time('all names that hold a text', median(times.ours), {
    name: 'its label values API',
    ms: median(times.theirs),
  });
}
