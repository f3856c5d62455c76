import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { median, report } from '../support/measure';
import { Postgres } from '../support/postgres';
import { type Sandbox, until } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import type { Shape } from '../support/workload';

const storedSize = z.object({ counts: z.object({ entries: z.number() }) });

/** From when the refreshing replica knows that the snapshot is committed, until the other one serves it. */
async function timeToReach(
  site: Site,
  first: Service,
  second: Service,
): Promise<{ sinceCommit: number; inAll: number }> {
  const started = performance.now();
  const reached = second.serves(site.entries).then(() => performance.now());
  const provider = await first.create(site.provider('bench'));
  await until(
    async () => storedSize.parse((await first.get(`${provider}/status`)).body).counts.entries > 0,
    10,
  );
  const committed = performance.now();
  const times = { sinceCommit: (await reached) - committed, inAll: (await reached) - started };
  await fetch(first.api + provider, { method: 'DELETE' });
  await second.serves(0);
  return times;
}

export async function replicas(sandbox: Sandbox, shape: Shape): Promise<void> {
  report.heading(`Two replicas on PostgreSQL, 1,000,000 series, ${shape}`);
  const site = await Site.start(sandbox, shape, MILLION);
  const floor = await site.floor();
  const postgres = await Postgres.create();
  try {
    const first = await Service.start(sandbox, ['--database', postgres.url()]);
    const second = await Service.start(sandbox, [
      '--database',
      postgres.url(),
      '--read-only',
      '--no-refresh',
    ]);
    const rounds = [];
    while (rounds.length < 3) rounds.push(await delay(1000).then(() => timeToReach(site, first, second)));
    report.time(
      'from the commit to the second replica',
      median(rounds.map(({ sinceCommit }) => sinceCommit)),
      floor,
      2,
    );
    report.time('from the request to the second replica', median(rounds.map(({ inAll }) => inAll)), floor);
    await site.load(first);
    await second.serves(site.entries);
    report.memory('snapshot, as stored', postgres.snapshotMegabytes());
  } finally {
    postgres.remove();
  }
}
