import { join } from 'node:path';
import { readHeader } from '@metricat/rrd';
import fc from 'fast-check';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { SEED } from '../support/patterns';
import { temporaryFolder } from '../support/processes';
import { startService } from '../support/service';
import { createRrd, run, startRrdcached } from './support/servers';

const pattern = '(?P<source>[^/]+)/(?P<metric>.+)\\.rrd$';

function headerByRrdtool(file) {
  const text = run('rrdtool', ['info', file]);
  const value = (key) => text.split(`${key} = `)[1].split('\n')[0].replaceAll('"', '');
  return {
    version: Number(value('rrd_version')),
    step: Number(value('\nstep')),
    lastUpdate: Number(value('last_update')),
    dataSources: Array.from(text.matchAll(/^ds\[(.+)\]\.type = "(.+)"/gm), ([, name, type]) => ({
      name,
      type,
    })),
    archives: Array.from(text.matchAll(/^(rra\[\d+\])\.cf = "(.+)"/gm), ([, archive, name]) => ({
      function: name,
      rows: Number(value(`${archive}.rows`)),
      stepsPerRow: Number(value(`${archive}.pdp_per_row`)),
      ...(text.includes(`${archive}.xff`) && { xff: Number(value(`${archive}.xff`)) }),
    })),
  };
}

describe('the header reader', () => {
  it('agrees with rrdtool info', () => {
    const file = join(temporaryFolder(), 'any.rrd');
    const source = fc.tuple(
      fc.stringMatching(/^[\w-]{1,19}$/),
      fc.constantFrom('GAUGE', 'COUNTER', 'DERIVE', 'ABSOLUTE', 'DCOUNTER'),
    );
    const archive = fc.oneof(
      {
        weight: 6,
        arbitrary: fc.tuple(
          fc.constantFrom('AVERAGE', 'MIN', 'MAX', 'LAST'),
          fc.constantFrom(0, 0.5),
          fc.integer({ min: 1, max: 99 }),
          fc.integer({ min: 1, max: 99 }),
        ),
      },
      fc.tuple(fc.constantFrom('HWPREDICT', 'MHWPREDICT'), fc.constant('20:0.1:0.1:5')),
    );
    const sources = fc.uniqueArray(source, {
      minLength: 1,
      maxLength: 50,
      size: 'max',
      selector: ([name]) => name,
    });
    const property = fc.property(
      fc.integer({ min: 1, max: 3600 }),
      sources,
      fc.array(archive, { minLength: 1 }),
      (step, sources, archives) => {
        createRrd(
          file,
          [
            `--step ${step}`,
            ...sources.map(([name, type]) => `DS:${name}:${type}:600:U:U`),
            ...archives.map((parts) => `RRA:${parts.join(':')}`),
          ].join(' '),
        );
        expect(readHeader(file)).toMatchObject(headerByRrdtool(file));
      },
    );
    fc.assert(property, { seed: SEED, numRuns: 40 });
  });
});

describe('a tree that rrdcached writes', () => {
  let service, path, daemon;
  const add = (settings) =>
    service.add({ name: 'p', connector: 'rrd', settings: { path, pattern, ...settings } });

  beforeAll(async () => void (service = await startService()));
  beforeEach(async () => {
    await service.clear();
    path = temporaryFolder();
    createRrd(join(path, 'web 1/a\\b.rrd'), '--start 1700000000 DS:rx:GAUGE:600:U:U RRA:MAX:0.5:1:10');
    daemon = await startRrdcached(path);
  });

  it.each(['unix', 'tcp'])('is listed, and the daemon is reached by %s', async (kind) => {
    const file = join(path, 'web 1/a\\b.rrd');
    run('rrdtool', ['update', '--daemon', daemon.unix, file, '1700000300:1']);
    expect(readHeader(file).lastUpdate).toBe(1_700_000_000);
    expect(await add({ daemon: daemon[kind] })).toMatchObject({ state: 'ok', warnings: [] });
    expect(await service.entries()).toEqual(['p web 1 a\\b/rx/max']);
    expect(readHeader(file).lastUpdate).toBe(1_700_000_300);
  });

  it('is still listed, with a warning, when the daemon is down', async () => {
    await daemon.server.stop();
    expect(await add({ daemon: daemon.tcp })).toMatchObject({
      counts: { entries: 1 },
      warnings: [expect.stringContaining('ECONNREFUSED')],
    });
  });

  it('gets a warning when the daemon serves another folder', async () => {
    const other = await startRrdcached(temporaryFolder());
    expect((await add({ daemon: other.unix })).warnings).toEqual([
      expect.stringContaining('Permission denied'),
    ]);
  });
});
