import { deepStrictEqual, strictEqual } from 'node:assert';
import { setTimeout as delay } from 'node:timers/promises';
import { runToEnd } from '@metricat/base';
import { Catalog, summarize } from '@metricat/catalog';
import { medianOf, timed } from './measure';
import type { Service } from './service';
import type { Site } from './site';
import { storedMembers } from './stored-snapshots';
import { metricsOf, range, sourceOf } from './workload';

/** An even number, so that the site ends up whole. */
const CHANGES = 16;
const HOST = 1;

/** A server that has the site's first provider. */
export interface Holder {
  service: Service;
  provider: string;
}

/** From asking for the refresh until the catalog has given the host's metrics, or none. */
async function timeChange({ service, provider }: Holder, metrics: string[]): Promise<number> {
  const start = performance.now();
  await service.refresh(provider);
  const { body } = await service.get(`/catalog/metrics?source=${sourceOf(HOST)}`);
  const ms = performance.now() - start;
  deepStrictEqual(body, metrics);
  // A server rests after a merge, for as long as that took.
  await delay(100 + ms);
  return ms;
}

/** One host goes and comes back, again and again, and both servers are told in turn. */
export async function timeChanges(site: Site, crowded: Holder, alone: Holder) {
  const times = { crowded: new Array<number>(), alone: new Array<number>() };
  for (const change of range(CHANGES)) {
    const isGone = change % 2 === 0;
    await site.omit(isGone ? HOST : undefined);
    const metrics = isGone ? [] : metricsOf(site.shape, HOST).sort();
    times.crowded.push(await timeChange(crowded, metrics));
    times.alone.push(await timeChange(alone, metrics));
  }
  return times;
}

/** The time to merge a stopped server's snapshots from nothing, in this process and without a pause. */
export async function wholeMergeTime(site: Site, folder: string): Promise<number> {
  const members = await storedMembers(folder);
  const merge = () => runToEnd(Catalog.build(members));
  strictEqual(summarize(merge(), {}).metrics, site.entries);
  return medianOf(7, () => timed(merge));
}
