import { join } from 'node:path';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { metricat } from './support/cli';
import { freePort, temporaryFolder } from './support/processes';
import { graphiteProvider, PATTERN, rule, startService } from './support/service';
import { raw, startStandIn } from './support/stand-in';

let service, upstream;
const run = (line, options = {}) =>
  metricat(service, line.split(' '), { ...options, env: { METRICAT_TOKEN: 'secret-token', ...options.env } });
const withFile = (content, line, env = {}) => run(line, { cwd: temporaryFolder({ 'p.yaml': content }), env });
const names = async () => (await service.get('/providers')).map(({ name }) => name);

beforeAll(async () => {
  const config = {
    http: { base_path: '/m' },
    auth: { tokens: [{ name: 'ops', token: 'secret-token', role: 'admin' }] },
  };
  service = await startService({ config, token: 'secret-token' });
});
beforeEach(async () => {
  await service.clear();
  upstream = await startStandIn(['web.cpu', '東京.cpu', 'db.disk', 'no\x1b[2Jdot']);
});

describe('the command', () => {
  it('has examples in the help of each command', async () => {
    for (const command of [
      'serve',
      'providers export',
      'search',
      'preview',
      'apply',
      'import',
      'copy-database',
    ])
      expect((await run(`${command} --help`)).stdout).toContain(`Examples:\n  metricat ${command}`);
  });

  it('tells failures apart by its exit code, and keeps them off the output', async () => {
    const closed = `http://user:hunter2@127.0.0.1:${await freePort()}`;
    for (const [line, code, message] of [
      ['providers show nobody', 1, 'no provider has the name or id "nobody"'],
      ['provider list', 2, 'Did you mean providers?'],
      ['apply none.yaml', 2, 'cannot read none.yaml: no such file or directory\n'],
      [`providers list --url ${closed}`, 3, 'connection refused'],
      [`providers list --url ${upstream.url}`, 3, 'does not answer as metricat does'],
      ['providers list --token wrong', 4, 'the token is not valid'],
    ]) {
      const result = await run(line);
      expect(result).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) });
      expect(result.stderr).not.toContain('hunter2');
    }
  });

  it('does not load the server for a client command', async () => {
    const spy = join(
      temporaryFolder({
        'spy.cjs': "process.on('exit', () => console.error(Object.keys(require.cache).join()))",
      }),
      'spy.cjs',
    );
    const { stderr } = await run('providers list', { env: { NODE_OPTIONS: `--require ${spy}` } });
    expect([
      /client-main/.test(stderr),
      /server-main|apps\/server|@nestjs|typeorm|sqlite3|node_modules\/re2/.test(stderr),
    ]).toEqual([true, false]);
  });
});

describe('metricat providers', () => {
  it('lists and shows, with names as text', async () => {
    const { id, last_success } = await service.add(graphiteProvider(upstream));
    expect((await run('providers list')).stdout).toBe(
      `NAME  CONNECTOR  STATE  ENTRIES  LAST SUCCESS          ERROR\np     graphite   ok           3  ${last_success}\n`,
    );
    expect((await run(`providers show ${id}`)).stdout).toMatch(
      /^series +4 listed: 3 entries, 1 unmatched\n {2}unmatched +no\\x1b\[2Jdot$/m,
    );
    expect(JSON.parse((await run('providers show p --json')).stdout)).toMatchObject({
      id,
      status: { state: 'ok' },
    });
  });

  it('refreshes, and fails if a refresh did', async () => {
    await service.add(graphiteProvider(upstream));
    upstream.answer = ['a.x'];
    expect(await run('providers refresh p')).toEqual({
      code: 0,
      stdout: 'p: 1 listed: 1 entry\n',
      stderr: expect.stringMatching(/^metricat: p: warning: the refresh removed 3 of 3 entries.*\n$/),
    });
    upstream.answer = raw(500);
    expect(await run('providers refresh --all')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^metricat: p: GET .*HTTP 500/),
    });
  });

  it('deletes all only with --yes, and none if one is unknown', async () => {
    for (const name of ['a', 'b']) await service.create({ name, connector: 'rrd' });
    expect([
      (await run('providers delete --all')).code,
      (await run('providers delete a c')).code,
      await names(),
    ]).toEqual([2, 1, ['a', 'b']]);
    expect((await run('providers delete a')).stdout).toBe('deleted a\n');
    expect([(await run('providers delete --all --yes')).code, await names()]).toEqual([0, []]);
  });
});

it('metricat search aligns wide characters', async () => {
  upstream.answer = ['東京.x', '東.x', '東.y'];
  await service.add(graphiteProvider(upstream));
  expect((await run('search 東')).stdout).toBe(
    'TYPE    ENTRIES  NAME\nsource        2  東\nsource        1  東京\n',
  );
  expect(await run('search 東 --limit 1 --json')).toMatchObject({
    stdout: expect.stringContaining('"entries": 2'),
    stderr: expect.stringContaining('1 of 2'),
  });
});

describe('metricat apply', () => {
  const fileFor = (more = '') => `providers:
  - name: one
    connector: graphite
    settings:
      url: http://user:\${PASS}@${upstream.address}
      pattern: '${PATTERN}'
      timeout: "30"
      headers: { X-Key: '\${PASS}', X-Raw: '$\${PASS}', X-Pin: 007 }
    filters:
      - { action: rewrite, pattern: cpu, into: 1 }
  - name: two
    connector: rrd
    enabled: no
${more}`;
  const apply = (content, flags = '', PASS = 'p@ss/1') => withFile(content, `apply p.yaml${flags}`, { PASS });

  it('creates, is idempotent, and notices a changed secret without showing it', async () => {
    expect((await apply(fileFor())).stdout).toBe(
      '+ one\n+ two\n2 created, 0 updated, 0 deleted, 0 unchanged\n',
    );
    await expect.poll(service.entries).toContain('one web 1');
    expect(upstream.requests[0].headers).toMatchObject({
      authorization: `Basic ${btoa('user:p@ss/1')}`,
      'x-key': 'p@ss/1',
      'x-raw': '${PASS}',
      'x-pin': '007',
    });
    const asOnWindows = Buffer.from(`\ufeff${fileFor().replaceAll('\n', '\r\n')}`, 'utf16le');
    expect((await apply(asOnWindows)).stdout).toBe('0 created, 0 updated, 0 deleted, 2 unchanged\n');
    expect(upstream.requests).toHaveLength(1);
    const { stdout } = await apply(fileFor(), '', 'hunter2');
    expect([stdout.includes('+ settings.headers'), stdout.includes('hunter2')]).toEqual([true, false]);
  });

  it('shows a diff with --dry-run, and removes extras only with --prune', async () => {
    await service.create({ name: 'extra', connector: 'rrd' });
    await apply(fileFor());
    expect((await apply(fileFor('    priority: 2'), ' --dry-run --prune')).stdout).toBe(
      '~ two\n    - priority: 0\n    + priority: 2\n- extra\n0 to create, 1 to update, 1 to delete, 1 unchanged\n',
    );
    expect(await names()).toEqual(['extra', 'one', 'two']);
    await apply(fileFor(), ' --prune');
    expect([(await apply('providers: []', ' --prune')).code, await names()]).toEqual([2, ['one', 'two']]);
  });

  it('checks the whole file first, and gives the line of each fault', async () => {
    await service.create({ name: 'extra', connector: 'rrd' });
    const faulty = fileFor(
      '    filters:\n      - action: discard\n        pattern: (\n  - name: one\n    connector: rrd\n',
    );
    expect(await apply(faulty, ' --prune')).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(
        /^metricat: p\.yaml:16: filters\[0\]\.pattern is not a valid .*\nmetricat: p\.yaml:17: name is that of an earlier/,
      ),
    });
    expect((await apply(fileFor(), '', '')).stderr).toMatch(
      /^metricat: p\.yaml:5: settings\.url needs the variable PASS/,
    );
    expect((await apply(fileFor().replace(`@${upstream.address}`, '@${HOST}'))).stderr).toContain(
      'only secrets are filled',
    );
    expect((await apply(fileFor('\tpriority: 1'))).stderr).toMatch(/p\.yaml:14: .*tab/);
    const [{ id }] = await service.get('/providers');
    expect((await apply(fileFor(`    id: ${id}`), ' --dry-run')).stderr).toContain(
      'p.yaml:14: id is that of another provider',
    );
    expect(await names()).toEqual(['extra']);
  });

  it.each(['', ' --json'])('takes back what "providers export%s" prints', async (flag) => {
    await service.create(
      graphiteProvider(upstream, {
        settings: { password: 'hunter2', username: 'no' },
        description: '1e3',
        filters: [rule('rewrite', 'any', '\\d: #', '')],
      }),
    );
    const { stdout } = await run(`providers export${flag}`);
    expect(stdout).not.toContain('hunter2');
    expect((await run('apply - --prune', { input: stdout })).stdout).toContain('1 unchanged');
  });
});

it('metricat preview takes names, and fails if nothing is kept', async () => {
  const cwd = temporaryFolder({
    'p.json': JSON.stringify(graphiteProvider(upstream), null, '\t'),
    names: 'solo\r\n',
  });
  const seen = (await run('preview p.json --json', { cwd })).stdout;
  expect((await run('preview p.json --names - --only unmatched', { cwd, input: seen })).stdout).toBe(
    'no\\x1b[2Jdot\n  unmatched\n\n4 listed: 3 entries, 1 unmatched\n',
  );
  expect(await run('preview p.json --names names', { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('matched none'),
  });
  expect(upstream.requests).toHaveLength(1);
});
