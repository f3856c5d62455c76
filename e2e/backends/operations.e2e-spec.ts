import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { blocksOf } from '../support/docs';
import { temporaryFolder } from '../support/processes';
import { graphiteProvider, refusalOf, startService } from '../support/service';
import { startStandIn } from '../support/stand-in';
import { run } from './support/servers';

describe('the examples for operators', () => {
  it('have alerts that fire when they should, on metrics that exist', async () => {
    expect(run('promtool', ['test', 'rules', 'e2e/backends/support/alerts.test.yaml'])).toContain('SUCCESS');
    const service = await startService();
    await service.add(graphiteProvider(await startStandIn(['a.x'])));
    const scraped = await (await fetch(`${service.url}/metrics`)).text();
    for (const name of readFileSync('examples/alerts.yaml', 'utf8').match(/metricat_\w+/g))
      expect(scraped).toContain(`\n${name}`);
    run('promtool', ['check', 'metrics'], { input: scraped });
  });

  it('have a unit that systemd accepts', () => {
    const verdict = spawnSync('systemd-analyze', ['verify', 'examples/metricat.service'], {
      encoding: 'utf8',
    });
    expect(verdict).toMatchObject({ status: 0, stderr: expect.not.stringContaining('metricat.service') });
  });

  it('have a backup that can be restored', async () => {
    const service = await startService();
    await service.add(graphiteProvider(await startStandIn(['a.x']), { enabled: true }));
    const folder = temporaryFolder();
    const [backUp, restore] = blocksOf('docs/operations.md', 'sh')
      .filter((block) => block.includes('/backups/'))
      .map((block) => block.replaceAll('/var/lib/metricat', service.dataDir).replaceAll('/backups', folder));
    run('sh', ['-ec', backUp]);
    await service.clear();
    await service.server.stop();
    run('sh', ['-ec', restore]);
    expect(await (await startService({ dataDir: service.dataDir })).entries()).toEqual(['p a x']);
  });
});

describe('a data directory', () => {
  /** Runs the server with a small file system of its own over the folder. */
  const onMount = (dataDir, options) => ({
    dataDir,
    through: ['unshare', '-rm', 'sh', '-c', `mount -t tmpfs -o ${options} none "$0" && exec "$@"`, dataDir],
  });

  it('that is read-only stops the start', async () => {
    expect(await refusalOf(onMount(temporaryFolder(), 'ro'))).toMatch(
      /cannot use the database .*: read-only file system/,
    );
  });

  it('that fills up loses nothing, and works again once there is room', async () => {
    const dataDir = temporaryFolder();
    const [service, upstream] = await Promise.all([
      startService(onMount(dataDir, 'size=16m')),
      startStandIn(['a.x']),
    ]);
    const { id } = await service.add(graphiteProvider(upstream));
    const inside = `/proc/${service.server.pid}/root${dataDir}`;
    const health = async () => (await (await fetch(`${service.url}/healthz`)).json()).status;

    upstream.answer = Array.from({ length: 200_000 }, (_, n) => `a.${String(n).repeat(20)}`);
    expect((await service.refresh(id)).error).toContain('disk is full');
    expect(() => writeFileSync(join(inside, 'filler'), Buffer.alloc(2 ** 24))).toThrow('ENOSPC');
    const acknowledged = ['p'];
    let reply;
    for (
      let n = 0;
      (reply = await service.api.post('/providers').send({ name: `p${n}`, connector: 'rrd' })).ok;
      n++
    )
      acknowledged.push(`p${n}`);
    expect(reply).toMatchObject({ status: 503, body: { message: expect.stringContaining('disk is full') } });
    expect(await service.entries()).toEqual(['p a x']);

    rmSync(join(inside, 'filler'));
    upstream.answer = ['b.y'];
    await expect.poll(health).toBe('ok');
    await service.create({ name: 'later', connector: 'rrd' });
    await expect.poll(service.entries).toEqual(['p b y']);
    const copy = temporaryFolder();
    run('sh', ['-c', `cp ${inside}/metricat.db ${inside}/metricat.db-wal ${copy}`]);
    const stored = await (await startService({ dataDir: copy })).get('/providers');
    expect(stored.map(({ name }) => name)).toEqual([...acknowledged, 'later'].sort());
  });
});
