import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { blocksOf, sessionsOf, textOf } from '../support/docs';
import { rendered } from '../support/graphite';
import { temporaryFolder } from '../support/processes';
import { MAIN, startService } from '../support/service';
import { startCollectd, startScrapedNode } from './support/collectors';
import { run } from './support/servers';

const GUIDE = 'docs/guide.md';

it('the guide leads from a real collectd and Prometheus to panels with data', async () => {
  const path = temporaryFolder();
  startCollectd({ rrdtool: [`DataDir "${path}"`, 'RRARows 1200', 'RRATimespan 1200'] });
  const [service, { url }] = await Promise.all([startService(), startScrapedNode({ more: ['meminfo'] })]);
  const file = blocksOf(GUIDE, 'yaml')[0]
    .replace('/var/lib/collectd/rrd', path)
    .replace('http://localhost:9090', url);
  const options = {
    cwd: temporaryFolder({ 'providers.yaml': file }),
    env: { ...process.env, METRICAT_URL: service.url },
  };
  const shell = (lines) =>
    run('sh', ['-ec', lines.replace(/^metricat /gm, `${process.execPath} ${MAIN} `)], options);

  const [saving, looking] = blocksOf(GUIDE, 'sh');
  shell(saving);
  const [{ command, output }] = sessionsOf(GUIDE);
  expect(shell(command).trim()).toBe(output);
  expect(shell(looking)).toMatch(
    /node_cpu_seconds_total\{cpu="0",job="node",mode="idle"\}.*load\.load\.shortterm/s,
  );

  const variable = await fetch(
    `${service.url}/graphite/metrics/find?query=${blocksOf(GUIDE, 'text')[0].trim()}`,
  );
  const [{ text: host }] = await variable.json();
  const [load, processor, memory] = Array.from(
    textOf(GUIDE).matchAll(/\| `(.+?\$host.+?)` +\|/g),
    ([, target]) => target.replaceAll('$host', host),
  );
  async function lastValues(target) {
    const all = await rendered(service, { target, from: '-1min' });
    return Object.fromEntries(
      all.map(({ target, datapoints }) => [target, datapoints.findLast(([value]) => value !== null)?.[0]]),
    );
  }
  const values = (target) =>
    expect.poll(async () => Object.values(await lastValues(target)), { interval: 250 });
  const NUMBER = expect.any(Number);
  await expect.poll(() => lastValues(load)).toEqual({ longterm: NUMBER, midterm: NUMBER, shortterm: NUMBER });
  // The modes of a core make up all of its time.
  await values(processor).toSatisfy(
    (shares) => Math.abs(shares.reduce((sum, share) => sum + share, 0) - 1) < 0.2,
  );
  const kib = (field) =>
    Number(new RegExp(`^${field}: +(\\d+)`, 'm').exec(readFileSync('/proc/meminfo', 'utf8'))[1]);
  const used = () =>
    100 * (1 - (kib('MemFree') + kib('Buffers') + kib('Cached') + kib('Slab')) / kib('MemTotal'));
  await values(memory).toSatisfy(([percent]) => Math.abs(percent - used()) < 3);
});
