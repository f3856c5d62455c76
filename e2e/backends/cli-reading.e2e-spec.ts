import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { metricat } from '../support/cli';
import { graphiteWith } from '../support/graphite';
import { END, listed, SCRIPTED, scripted } from '../support/programs';
import { graphiteProvider, MAIN, startService } from '../support/service';
import { startStandIn } from '../support/stand-in';
import { noise, textbookScore } from '../support/z-scores';
import { run } from './support/servers';

/** 2023-11-14T23:00:00Z. */
const T = 1_700_002_800;
const TOKEN = 'a-token-that-is-long-enough-for-tests';
const REVERSING = 'x\u202ey';
const stamped = (values) => values.map((value, n) => [T - (values.length - 1 - n) * 60, value]);
const minutes = (valueAt, length = 300) => Array.from({ length }, (_, n) => valueAt(length - 1 - n));
const JUMPED = minutes((ago) => 20 + noise(ago, 1) + (ago < 5 ? 50 : 0));
const CALM = minutes((ago) => 5 + noise(ago, 2));
const DATA = {
  'web1.cpu': stamped(JUMPED),
  'web1.cpu.idle': stamped(CALM),
  'web1.ramp': stamped([0, 1, 2, null, null, 5, 6, 7]),
  'db1.long': stamped(minutes((ago) => ago, 20_000)),
  'bad.broken': 'broken',
};
const LAST_MINUTES = ['--from', String(T - 480), '--until', String(T)];

let service, env;
const cli = (...args) => metricat(service, args, { env });
const json = async (...args) => JSON.parse((await cli(...args, '--json')).stdout);
const linesOf = ({ stdout }) => stdout.split('\n').slice(0, -1);
const shell = (line) =>
  promisify(execFile)('bash', ['-c', line], { env: { ...process.env, ...env, METRICAT_URL: service.url } });
const COMMAND = `${process.execPath} ${MAIN}`;
const onTerminal = async (columns, line) =>
  (await shell(`script -qec "stty cols ${columns}; ${COMMAND} ${line}" /dev/null </dev/null`)).stdout;

beforeAll(async () => {
  env = { METRICAT_TOKEN: TOKEN, TZ: 'UTC', NO_COLOR: '1' };
  const config = {
    http: { base_path: '/under/here' },
    auth: { tokens: [{ name: 'ops', token: TOKEN, role: 'admin' }] },
    upstreams: { programs: [{ name: 'scripted', command: SCRIPTED }] },
  };
  service = await startService({ config, token: TOKEN });
  await service.add(graphiteProvider(await startStandIn(graphiteWith(DATA))));
  await service.add(JSON.parse(readFileSync('examples/rrd-provider.json', 'utf8')));
  const points = stamped(minutes((ago) => (299 - ago) * 60 * 2048));
  const { provider } = scripted({
    list: [listed('sent{if="a"}', { kind: 'counter', unit: 'bytes' }), listed(REVERSING), END],
    read: [...['sent{if="a"}', REVERSING].map((name) => ['ifAsked', { name, points }]), END],
  });
  await service.add({ ...provider, name: 'c' });
});

describe('metricat ls', () => {
  it.for([
    [[], ['c.', 'example.', 'p.']],
    [['p.web1'], ['p.web1.cpu', 'p.web1.cpu.', 'p.web1.ramp']],
    [['p.web1.cpu'], ['p.web1.cpu', 'p.web1.cpu.idle']],
    [['p.web1.cpu.'], ['p.web1.cpu.idle']],
    [['p.*1'], ['p.db1.', 'p.web1.']],
    [
      ['-R', 'p.*1'],
      ['p.db1.long', 'p.web1.cpu', 'p.web1.cpu.idle', 'p.web1.ramp'],
    ],
  ])('lists %j', async ([args, lines]) => {
    expect(linesOf(await cli('ls', ...args))).toEqual(lines);
  });

  it('fails for a path that is not there, and lists the others', async () => {
    const { code, stdout, stderr } = await cli('ls', 'p.nope', 'p.db1', '--json');
    expect([code, JSON.parse(stdout)]).toEqual([1, [{ path: 'p.db1.long', leaf: true }]]);
    expect(stderr).toContain('no path matches p.nope');
  });

  it('needs the token', async () => {
    expect((await metricat(service, ['ls'])).code).toBe(4);
  });
});

describe('metricat query', () => {
  it('gives the points and statistics that rrdtool has, for a period in a time zone', async () => {
    const file = 'examples/rrd/web1_example_net/load/load.rrd';
    const [start, end] = [Date.UTC(2026, 0, 1, 6) / 1000, Date.UTC(2026, 0, 1, 9) / 1000];
    // Our first step is the one after `from`, and rrdtool stamps a row with its end.
    const rows = run('rrdtool', ['fetch', file, 'AVERAGE', '-s', `${start + 600}`, '-e', `${end}`])
      .trim()
      .split('\n');
    const column = rows[0].trim().split(/\s+/).indexOf('midterm') + 1;
    const points = rows.slice(2).map((row) => [parseInt(row) - 600, Number(row.split(' ')[column])]);
    const values = points.map(([, value]) => value);
    const period = ['--from', '2026-01-01 15:00', '--until', '2026-01-01T09:00Z', '--tz', 'Asia/Tokyo'];
    const [series] = await json('query', 'example.web1_example_net.load.load.midterm', ...period);
    expect(series.points).toEqual(points.map(([time, value]) => [time, expect.closeTo(value, 8)]));
    expect(series.summary).toEqual({
      min: expect.closeTo(Math.min(...values), 8),
      max: expect.closeTo(Math.max(...values), 8),
      avg: expect.closeTo(values.reduce((a, b) => a + b) / values.length, 8),
      last: expect.closeTo(values.at(-1), 8),
    });
  });

  it('draws gaps, and tells of a target without series', async () => {
    const result = await cli('query', 'p.web1.ramp', 'p.nope', ...LAST_MINUTES, '--tz', 'Europe/Paris');
    expect(linesOf(result)).toEqual([
      '2023-11-14 23:53:00 to 2023-11-15 00:00:00 Europe/Paris',
      'SERIES                 MIN  AVG  MAX  LAST  GAPS',
      'p.web1.ramp  ▁▂▃··▆▇█    0  3.5    7     7     2',
    ]);
    expect([result.code, result.stderr]).toEqual([1, expect.stringContaining('p.nope gives no series')]);
  });

  it('says so if a target is a branch', async () => {
    expect(await cli('query', 'c.h.sent')).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('c.h.sent.**'),
    });
  });

  it.for([
    [['--from', '-90m'], 90],
    [['--from=-2h', '--until', '-30min'], 90],
    [['--until', 'noon yesterday'], 60],
  ])('takes the period %j', async ([period, count]) => {
    const [{ points }] = await json('query', 'timeFunction("t",60)', ...period);
    expect(points).toHaveLength(count);
  });

  it('gives units to plain entries only, and points out counters', async () => {
    const path = 'c.h.sent.if.a';
    const targets = [path, 'seriesByTag("if=~(a|b)")', `alias(scale(${path},8),"${path}")`];
    const all = await json('query', ...targets, ...LAST_MINUTES);
    expect(all.map(({ unit }) => unit)).toEqual(['bytes', 'bytes', null]);
    const { stdout, stderr } = await cli('query', path, ...LAST_MINUTES);
    expect(stdout).toContain(`${((299 * 60 * 2048) / 2 ** 20).toFixed(2)} MiB`);
    expect(stderr).toContain(`1 series is a counter; for rates, query perSecond(${path})`);
  });

  it('fails on a series that cannot be read, or warns with --partial', async () => {
    const args = ['query', 'p.{bad.broken,web1.ramp}', ...LAST_MINUTES, '--csv'];
    expect(await cli(...args)).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining('--partial') });
    const partial = await cli(...args, '--partial');
    expect([partial.code, partial.stderr]).toEqual([0, expect.stringContaining('is incomplete')]);
    expect(linesOf(partial).slice(3, 5)).toEqual([
      '"p.web1.ramp",2023-11-14T22:55:00Z,2,',
      '"p.web1.ramp",2023-11-14T22:56:00Z,,',
    ]);
  });

  it.for([
    [['nope(p.*)'], 'nope'],
    [['p.*', '--from', 'soon'], '"soon" is not a time'],
    [['p.*', '--until', '2026-02-30'], '--until "2026-02-30"'],
    [['p.*', '--from', '-1h', '--until', '-2h'], 'before --until'],
    [['p.*', '--tz', 'Mars'], 'time zone'],
    [['p.*', '--csv', '--json'], 'cannot be used with'],
  ])('refuses %j', async ([args, cause]) => {
    expect(await cli('query', ...args)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(cause),
    });
  });

  it('ends quietly when its reader has gone', async () => {
    const line = `set -o pipefail; ${COMMAND} query p.db1.long --from ${T - 1e6} --until ${T} --csv | head -1`;
    expect(await shell(line)).toEqual({ stdout: 'series,time,value,unit\n', stderr: '' });
  });

  it.for([60, 120])('fills a terminal of %i columns, and cuts no name', async (columns) => {
    const screen = await onTerminal(columns, `query p.web1.cpu.idle --from ${T - 14_400} --until ${T}`);
    expect(Math.max(...screen.split('\r\n').map(({ length }) => length))).toBe(columns);
    expect(screen).toContain('p.web1.cpu.idle');
  });

  it('escapes control characters, but not in CSV for a pipe', async () => {
    const args = `query 'aliasByTags(c.h.x*,\\"metric\\")' ${LAST_MINUTES.join(' ')}`;
    for (const format of ['', '--csv'])
      expect(await onTerminal(80, `${args} ${format}`)).toContain('x\\u202ey');
    expect((await cli('query', 'aliasByTags(c.h.x*,"metric")', ...LAST_MINUTES, '--csv')).stdout).toContain(
      REVERSING,
    );
  });
});

describe('metricat unusual', () => {
  const unusual = (...args) => cli('unusual', '--time', '2023-11-14T23:00', ...args);

  it('ranks as the textbook does, and counts what has no score', async () => {
    const { code, stdout, stderr } = await unusual('web1', '--origin', 'p');
    const rows = linesOf({ stdout }).map((line) => line.trim().split(/ +/));
    expect(rows.slice(1).map((row) => [row[0], row.at(-1)])).toEqual([
      [textbookScore(JUMPED, 60).z.toFixed(2), 'cpu'],
      [textbookScore(CALM, 60).z.toFixed(2), 'cpu.idle'],
    ]);
    expect([code, stderr]).toEqual([0, 'metricat: 1 entry has no score: 1 with too little history\n']);
  });

  it('takes the training options, and fails if an entry could not be read', async () => {
    const training = '--train 1h --offset 10m --smooth 3 --clip 500'.split(' ');
    const filter = ['--source', 'simple:web1 bad', '--limit', '1'];
    const { code, stdout, stderr } = await unusual(...filter, ...training, '--json');
    const { z } = textbookScore(JUMPED, 60, { train: 3600, offset: 600, smooth: 3, clip: 500 });
    expect(JSON.parse(stdout)).toMatchObject({
      results: [{ path: 'p.web1.cpu', z: expect.closeTo(z, 6) }],
      total: 2,
      unscored: { unreadable: 1, short: 1, silent: 0 },
    });
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/first 1 of 2.*1 could not be read.*bad broken/s),
    ]);
  });

  it('ranks groups', async () => {
    const [top, other] = [JUMPED, CALM].map((values) => textbookScore(values, 60).z);
    const [, row] = linesOf(await unusual('--source', 'web1', '--by', 'prefix'));
    const mean = (Math.abs(top) + Math.abs(other)) / 2;
    expect(row.trim().split(/ +/)).toEqual([mean.toFixed(2), 'cpu', '2', top.toFixed(2), 'web1', 'cpu']);
  });

  it('shows counters as rates, and escapes names', async () => {
    const { stdout } = await unusual('--origin', 'c');
    expect(stdout).toMatch(/2 KiB\/s +2 KiB\/s .*sent\{if="a"\}/);
    expect(stdout).toContain('x\\u202ey');
  });

  it.for([
    [['nothing-like-it'], 1, 'no entry matches'],
    [['--offset', '5'], 2, 'with a unit'],
  ])('fails on %j', async ([args, code, cause]) => {
    expect(await unusual(...args)).toEqual({ code, stdout: '', stderr: expect.stringContaining(cause) });
  });
});
