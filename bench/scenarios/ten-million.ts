import { firstRefresh } from '../support/first-refresh';
import { medianOf, report } from '../support/measure';
import { queriesFor, timeQuery } from '../support/queries';
import { type Sandbox, stop } from '../support/sandbox';
import { MILLION, Site } from '../support/site';

export async function tenMillion(sandbox: Sandbox): Promise<void> {
  report.heading('10,000,000 series, fleet');
  const small = await Site.start(sandbox, 'fleet', MILLION);
  const oneMillionMs = await medianOf(3, async () => {
    const { service, ms } = await firstRefresh(sandbox, small);
    await stop(service.child);
    return ms;
  });

  const site = await Site.start(sandbox, 'fleet', 10 * MILLION);
  const { service, provider, ms } = await firstRefresh(sandbox, site);
  report.time('first refresh', ms, { name: 'one million', ms: oneMillionMs }, 12);
  await service.refresh(provider);
  report.memory('peak, over two refreshes', service.memory('VmHWM'), 1500);
  const source = await timeQuery(service, queriesFor(site).source);
  report.time('source', source.ms, { name: 'GET /version', ms: source.versionMs });
}
