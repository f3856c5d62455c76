import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { rendered } from '../support/graphite';
import { pointsOf } from '../support/points';
import { temporaryFolder } from '../support/processes';
import { startService } from '../support/service';
import { createRrd, run, startRrdcached } from './support/servers';

const pattern = '(?P<source>[^/]+)/(?P<metric>.+)\\.rrd$';
const [HOUR, DAY] = [3600, 86_400];
const MIDNIGHT = 19_000 * DAY;

let service;
beforeAll(async () => void (service = await startService()));
beforeEach(async () => void (await service.clear()));

const add = (path, settings = {}) =>
  service.add({ name: 'p', connector: 'rrd', settings: { path, pattern, ...settings } });
const read = async (metric, period, options?) =>
  (await pointsOf(service, period, [['h', `x/v/${metric}`]], options))[0];

/** With Munin's archives: 2 days of 5 minutes, 9 of half hours, 45 of two hours, and 450 days. */
function muninFolder(days, valueAt) {
  const path = temporaryFolder();
  const archives = ['1:576', '6:432', '24:540', '288:450'].flatMap((size) =>
    ['AVERAGE', 'MIN', 'MAX'].map((fn) => `RRA:${fn}:0.5:${size}`),
  );
  createRrd(join(path, 'h/x.rrd'), `--start ${MIDNIGHT} --step 300 DS:v:GAUGE:600:U:U ${archives.join(' ')}`);
  const updates = Array.from(
    { length: days * 288 },
    (_, n) => `${MIDNIGHT + (n + 1) * 300}:${valueAt(n * 300)}`,
  );
  run('rrdtool', ['update', join(path, 'h/x.rrd'), ...updates]);
  return path;
}

it('a daily row is that of the day which ends at its stamp', async () => {
  await add(muninFolder(100, (seconds) => Math.floor(seconds / DAY) + 1));
  const tenth = MIDNIGHT + 9 * DAY;
  for (const [from, to] of [
    [0, DAY - 1],
    [0, DAY],
    [9 * HOUR, 17 * HOUR],
  ])
    expect(await read('average', [tenth + from, tenth + to])).toEqual([[tenth + to, 10]]);
});

it('a render that ended a moment ago has the row that begins at its end', async () => {
  const path = temporaryFolder();
  const until = Math.floor(Date.now() / 10_000) * 10 - 20;
  const file = join(path, 'h/x.rrd');
  createRrd(file, `--start ${until - 20} --step 10 DS:v:GAUGE:20:U:U RRA:AVERAGE:0.5:1:100`);
  run('rrdtool', ['update', file, `${until - 10}:1`, `${until}:2`, `${until + 10}:3`]);
  await add(path);
  const [{ datapoints }] = await rendered(service, { target: 'p.h.x.v.average', from: until - 20, until });
  expect(datapoints).toEqual([
    [2, until - 10],
    [3, until],
  ]);
});

it('a range as long as an archive is read from that archive', async () => {
  await add(muninFolder(3, (seconds) => (seconds === 2 * DAY ? 1000 : 1)));
  const points = await read('average', [MIDNIGHT + DAY, MIDNIGHT + 3 * DAY], { sample: 1000 });
  expect([points.length, Math.max(...points.map(([, value]) => value))]).toEqual([576, 1000]);
});

it('a maximum or a minimum is consolidated as one, unless another way is asked for', async () => {
  await add(muninFolder(8, (seconds) => ({ 0: 1000, 300: -1000 })[seconds % HOUR] ?? 1));
  const distinct = async (metric, consolidate?) => [
    ...new Set(
      (await read(metric, [MIDNIGHT + DAY, MIDNIGHT + 8 * DAY], { sample: 84, consolidate })).map(
        ([, value]) => value,
      ),
    ),
  ];
  expect([await distinct('max'), await distinct('min'), await distinct('max', 1)]).toEqual([
    [1000],
    [-1000],
    [500.5],
  ]);
});

describe.each(['the folder', 'a folder below it'])('where %s is a link', (which) => {
  it.each(['unix', 'tcp'])('the updates that rrdcached holds are read, over %s', async (kind) => {
    const [base, links] = [temporaryFolder(), temporaryFolder()];
    const file = join(base, 'h/x.rrd');
    createRrd(file, `--start ${MIDNIGHT} --step 60 DS:v:GAUGE:60:U:U RRA:AVERAGE:0.5:1:100`);
    const daemon = await startRrdcached(base);
    symlinkSync(which === 'the folder' ? base : join(base, 'h'), join(links, 'h'));
    expect(
      (await add(which === 'the folder' ? join(links, 'h') : links, { daemon: daemon[kind] })).warnings,
    ).toEqual([]);

    const held = Array.from({ length: 11 }, (_, n) => [MIDNIGHT + 60 * (n + 1), n]);
    run('rrdtool', ['update', '--daemon', daemon.unix, file, ...held.map((point) => point.join(':'))]);
    expect(await read('average', [MIDNIGHT, MIDNIGHT + 660])).toEqual(held);
  });
});

it('a coarse archive is read only if it consolidates as asked', async () => {
  const [path, T] = [temporaryFolder(), 1_700_000_400];
  createRrd(
    join(path, 'h/x.rrd'),
    `--start ${T} --step 60 DS:v:GAUGE:60:U:U RRA:AVERAGE:0.5:1:100 RRA:AVERAGE:0.5:10:100`,
  );
  run('rrdtool', [
    'update',
    join(path, 'h/x.rrd'),
    ...Array.from({ length: 40 }, (_, n) => `${T + 60 * (n + 1)}:${n % 10}`),
  ]);
  await add(path);
  for (const [consolidate, value] of [
    [1, 4.5],
    [4, 9],
    [6, 45],
  ])
    expect(await read('average', [T + 600, T + 1799], { sample: 2, consolidate })).toEqual([
      [T + 600, value],
      [T + 1200, value],
    ]);
});
