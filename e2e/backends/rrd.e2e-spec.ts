import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { readHeader } from '@metricat/rrd';
import fc from 'fast-check';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { SEED } from '../support/patterns';
import { AWKWARD, pointsOf } from '../support/points';
import { temporaryFolder } from '../support/processes';
import { rowsOf } from '../support/rrd-bytes';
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

describe('the row reader', () => {
  it('agrees with rrdtool fetch', async () => {
    const file = join(temporaryFolder(), 'any.rrd');
    const START = 1_700_000_000;
    const fn = fc.constantFrom('AVERAGE', 'MIN', 'MAX', 'LAST');
    const between = (min, max) => fc.integer({ min, max });
    const several = (arbitrary, maxLength) => fc.array(arbitrary, { minLength: 1, maxLength, size: 'max' });
    // Times are in tenths of a step.
    const updates = several(
      fc.tuple(between(1, 40), between(-99, 99), fc.option(between(0, 9), { nil: 'U' })),
      120,
    );
    const requests = several(fc.tuple(fn, between(-300, 1500), between(1, 1500), between(1, 150)), 8);
    const archives = several(fc.tuple(fn, fc.constant(0.5), between(1, 12), between(1, 60)), 7);
    let compared = 0;

    const property = fc.asyncProperty(
      fc.constantFrom(1, 7, 60, 300),
      archives,
      updates,
      requests,
      async (step, archives, updates, requests) => {
        const seconds = (tenths) => Math.ceil((tenths * step) / 10);
        createRrd(
          file,
          `--start ${START} --step ${step} DS:a:GAUGE:${3 * step}:U:U DS:b:GAUGE:${3 * step}:U:U ${archives.map((parts) => `RRA:${parts.join(':')}`).join(' ')}`,
        );
        let time = START;
        run('rrdtool', [
          'update',
          file,
          ...updates.map(([gap, a, b]) => `${(time += seconds(gap))}:${a}:${b}`),
        ]);

        for (const [name, from, length, resolution] of requests) {
          const request = {
            function: name,
            start: START + seconds(from),
            end: START + seconds(from) + seconds(length),
            resolution: seconds(resolution),
          };
          const { stdout, status } = spawnSync(
            'rrdtool',
            ['fetch', file, name, '-s', request.start, '-e', request.end, '-r', request.resolution].map(
              String,
            ),
            { encoding: 'utf8' },
          );
          for (const [column, dataSource] of ['a', 'b'].entries()) {
            const rows = rowsOf(file, { ...request, dataSource });
            if (status !== 0) await expect(rows).rejects.toThrow('has no');
            else {
              const expected = Array.from(
                stdout.matchAll(/^ *(\d+): (\S+) (\S+)$/gm),
                ([, time, ...values]) => [
                  Number(time),
                  values[column].includes('nan') ? null : expect.closeTo(Number(values[column]), 7),
                ],
              );
              expect(await rows).toEqual(expected);
              compared += expected.filter(([, value]) => value !== null).length;
            }
          }
        }
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 120 });
    expect(compared).toBeGreaterThan(1000);
  });
});

describe('the points behind rrdcached', () => {
  const T = 1_700_000_100;
  let service, base, daemon;

  beforeAll(async () => {
    [service, base] = [
      await startService(),
      temporaryFolder({ 'tree/h/junk.rrd': 'junk', 'tree/loose.rrd': '' }),
    ];
    daemon = await startRrdcached(base);
    for (const name of AWKWARD)
      createRrd(
        join(base, `tree/h/${name}.rrd`),
        `--start ${T} DS:x:GAUGE:300:U:U DS:y:GAUGE:300:U:U RRA:MAX:0.5:1:10`,
      );
  });

  it.each([
    ['read from the files', 1, () => ({ path: join(base, 'tree') })],
    ['fetched by an absolute path', 2, () => ({ path: join(base, 'tree'), through_daemon: true })],
    ['fetched, since the folder is not here', 3, () => ({ path: 'tree' })],
  ])('are %s, with the updates that it still held', async (_, round, settings) => {
    await service.clear();
    const { counts, error } = await service.add({
      name: 'p',
      connector: 'rrd',
      settings: { pattern, daemon: daemon.tcp, ...settings() },
    });
    expect({ error, ...counts }).toMatchObject({
      error: null,
      entries: 2 * AWKWARD.length,
      invalid: 1,
      unmatched: 1,
    });

    const time = T + 300 * round;
    for (const [n, name] of AWKWARD.entries())
      run('rrdtool', ['update', '--daemon', daemon.unix, join(base, `tree/h/${name}.rrd`), `${time}:U:${n}`]);
    const entries = [['h', 'a b/x/max'], ...AWKWARD.map((name) => ['h', `${name}/y/max`])];
    expect(await pointsOf(service, [time - 1, time], entries)).toEqual(
      [null, ...AWKWARD.keys()].map((value) => [[time, value]]),
    );
  });
});
