import { copyFileSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { rendered } from '../support/graphite';
import { startProcess, temporaryFolder } from '../support/processes';
import { startService } from '../support/service';
import { noise, textbookScore } from '../support/z-scores';
import { startCollectd, startScrapedNode } from './support/collectors';
import { createRrd, run } from './support/servers';

const rrdProvider = (path) => ({
  name: 'rrd',
  connector: 'rrd',
  settings: { path, pattern: '(?P<source>[^/]+)/(?P<metric>.+)\\.rrd$' },
  filters: [{ action: 'sieve', target: 'metric', pattern: '/average$' }],
});

it('RRD files with many times more points than the memory budget holds are all scored', async () => {
  const [path, end, rows] = [temporaryFolder(), 1_700_000_000, 4000];
  const file = join(path, 'h0/m.rrd');
  createRrd(file, `--start ${end - rows * 5} --step 5 DS:v:GAUGE:10:U:U RRA:AVERAGE:0.5:1:${rows}`);
  const updates = Array.from({ length: rows }, (_, n) => `${end - (rows - 1 - n) * 5}:${9 + noise(n)}`);
  run('rrdtool', ['update', file, ...updates]);
  for (let n = 1; n < 200; n++) {
    mkdirSync(join(path, `h${n}`));
    copyFileSync(file, join(path, `h${n}/m.rrd`));
  }
  const service = await startService({ config: { limits: { points_memory_bytes: 4 * 2 ** 20 } } });
  await service.add(rrdProvider(path));

  const fetched = run('rrdtool', ['fetch', file, 'AVERAGE', '-s', end - rows * 5, '-e', end - 1]);
  const stored = Array.from(fetched.matchAll(/^\d+: (.+)$/gm), ([, value]) => Number(value));
  const { z } = textbookScore(stored, 5);
  const { body, headers } = await service.api.get(`/series/unusual?limit=0&time=${end - 1}`).expect(200);
  expect(headers['x-metricat-unscored'], headers['x-metricat-partial']).toBe(
    'unreadable=0, short=0, silent=0',
  );
  expect(body.map((row) => row.z)).toEqual(Array(200).fill(expect.closeTo(z, 7)));
});

it(
  'a burst of CPU load comes out on top, in node_exporter and in collectd',
  { timeout: 240_000 },
  async () => {
    const path = temporaryFolder();
    startCollectd({
      cpu: ['ReportByCpu true'],
      rrdtool: [`DataDir "${path}"`, 'RRARows 300', 'RRATimespan 300'],
    });
    const [service, prometheus] = await Promise.all([startService(), startScrapedNode()]);
    await service.add({ name: 'prom', connector: 'prometheus', settings: { url: prometheus.url } });
    await service.add(rrdProvider(path));

    // Other tests may keep every core busy, but they do not run nicely. So this time is the burst's alone.
    const [, cpu] = /^Cpus_allowed_list:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'));
    const NICE = {
      prom: new RegExp(`^node_cpu_seconds_total.*cpu="${cpu}".*mode="nice"`),
      rrd: new RegExp(`^cpu-${cpu}/(?:cpu|percent)-nice/`),
    };
    const isNice = ({ origin, metric }) => NICE[origin].test(metric);
    let query, ranking;
    /** A few seconds back, so that both stores have that time. The history ends then, or at `trainedUntil`. */
    async function rank(trainedUntil?) {
      const time = Math.floor(Date.now() / 1000) - 3;
      query = { time, train: '12s', offset: `${time - (trainedUntil ?? time)}s`, smooth: 3, limit: 0 };
      ranking = await service.get('/series/unusual', query);
      return ranking.filter(isNice);
    }
    const QUIET = { z: 0, value: 0, mean: 0, stddev: 0 };
    await expect.poll(rank, { interval: 500, timeout: 150_000 }).toMatchObject([QUIET, QUIET]);

    const calmUntil = query.time;
    startProcess('taskset', ['-c', cpu, 'nice', '-n', '1', 'sh', '-c', 'while :; do :; done']);
    await vi.waitFor(
      async () => {
        expect(await rank(calmUntil)).toMatchObject([{ z: 10 }, { z: 10 }]);
        // Only what has left a flat history too, such as idle time that had been 0, can be its equal.
        for (const row of ranking.slice(0, ranking.findLastIndex(isNice) + 1))
          expect([Math.abs(row.z), row.stddev], row.metric).toEqual([10, 0]);
      },
      { interval: 500, timeout: 30_000 },
    );
    expect(ranking.filter(({ z }) => Math.abs(z) < 10).length).toBeGreaterThan(ranking.length / 2);
    // A core has one second for each second, and the counter's total would be far more.
    expect(ranking.find((row) => isNice(row) && row.origin === 'prom').value).toBeLessThan(1.5);

    const target = `zScore(seriesByTag('mode=nice','cpu=${cpu}','metric=node_cpu_seconds_total'),'12s','${query.offset}',3)`;
    const [{ datapoints }] = await rendered(service, { target, from: query.time - 5, until: query.time });
    expect(datapoints.at(-1)).toEqual([10, query.time]);
  },
);
