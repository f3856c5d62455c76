import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { graphiteProvider, MAIN, startService } from './support/service';
import { startStandIn } from './support/stand-in';

let service;

beforeAll(async () => {
  service = await startService();
  const names = [
    'web1.cpu.idle',
    'web1.cpu.user',
    'web1.net.in',
    'web1.network',
    'db1.cpu.idle',
    'db1.example.net',
  ];
  await service.add(graphiteProvider(await startStandIn(names)));
});

const found = async (query) =>
  (await service.get('/catalog/series', query)).map(({ source, metric }) => `${source} ${metric}`);

describe('the filters', () => {
  it('go together', async () => {
    expect(await found({ search: 'source!=db1 glob:cpu.*', q: 'idle' })).toEqual(['web1 cpu.idle']);
    expect(await found({ prefix: 'net' })).toEqual(['web1 net.in']);
    expect(await service.get('/catalog/counts', { by: 'source', search: 'cpu.idle{}' })).toEqual([
      { name: 'db1', entries: 1 },
      { name: 'web1', entries: 1 },
    ]);
    expect(await service.get('/catalog/cardinality', { by: 'name', prefix: 'cpu' })).toEqual([
      { name: 'cpu.idle', entries: 2 },
      { name: 'cpu.user', entries: 1 },
    ]);
  });

  it.each([
    ['/catalog/series', { search: 'cpu{Mode idle}' }, 'search has the term cpu{Mode idle}, which needs'],
    ['/series/unusual', { search: 'glob:[' }, 'search has the term glob:[, whose pattern is not valid'],
    ['/catalog/series', { search: 'a '.repeat(17) }, 'search has more than 16 words'],
    ['/catalog/series', { name: 'regexp:(' }, 'name is not a valid pattern'],
    ['/catalog/cardinality', { by: 'value' }, 'key is required with by=value'],
    ['/catalog/cardinality', { by: 'name', key: 'a' }, 'key goes only with by=value'],
  ])('%s refuses %j', async (path, query, message) => {
    expect((await service.api.get(path).query(query).expect(400)).body.message).toContain(message);
  });
});

describe('metricat search', () => {
  const run = (...args) =>
    promisify(execFile)(process.execPath, [MAIN, 'search', ...args, '--url', service.url]);

  it('gives names if any holds all words, and else entries', async () => {
    const [names, entries] = await Promise.all([run('cpu', 'idle'), run('web1', 'cpu', '--limit', '1')]);
    expect(names.stdout).toBe('TYPE    ENTRIES  NAME\nmetric        2  cpu.idle\n');
    expect(entries.stdout).toMatch(/^PROVIDER +ORIGIN +SOURCE +METRIC\np +\w+ +web1 +cpu\.idle\n$/);
    expect(entries.stderr).toContain('the first 1 of 2');
  });

  it('fails on text that is no search only when entries are asked for', async () => {
    expect(await run('=x')).toEqual({ stdout: '', stderr: expect.stringContaining("lacks a label's name") });
    await expect(run('=x', '--entries')).rejects.toMatchObject({ code: 2 });
  });

  it('gives entries as JSON only when asked to', async () => {
    const [names, entries] = await Promise.all([
      run('db1', 'cpu', '--json'),
      run('db1', 'cpu', '--json', '--entries'),
    ]);
    expect(JSON.parse(names.stdout)).toEqual([]);
    expect(JSON.parse(entries.stdout)).toMatchObject([{ source: 'db1', metric: 'cpu.idle', provider: 'p' }]);
  });
});

it('growth follows refreshes, without the first, and forgets a provider that is gone', async () => {
  const upstream = await startStandIn(['a.x', 'a.y']);
  const { id } = await service.add(graphiteProvider(upstream, { name: 'grows' }));
  expect(await service.get('/catalog/growth')).toEqual([]);
  for (const names of [
    ['a.x', 'a.y', 'a.z', 'b.z'],
    ['a.x', 'a.y', 'c.z'],
  ]) {
    upstream.answer = names;
    await service.refresh(id);
    expect((await service.get('/catalog/growth'))[0].entries).toBe(names.length);
  }
  const changes = [
    { added: 2, removed: 0, entries: 4 },
    { added: 1, removed: 2, entries: 3 },
  ];
  expect(await service.get('/catalog/growth')).toMatchObject([
    { id, name: 'grows', added: 3, removed: 2, changes },
  ]);
  await service.api.delete(`/providers/${id}`).expect(204);
  await expect.poll(() => service.get('/catalog/growth')).toEqual([]);
});
