import { beforeAll, describe, expect, it } from 'vitest';
import { graphiteProvider, rule, startService } from './support/service';
import { startStandIn } from './support/stand-in';

const SERIES = [
  'web1.cpu.user',
  'web1.cpu.system',
  'web1.Load.short',
  'web2.cpu.user',
  'web2.disk/sda/',
  'db1.cpu.user',
  'db1.pg.locks',
  'db10.pg.locks',
];

describe('a catalog of three providers', () => {
  let service, api, shadowId;

  beforeAll(async () => {
    service = await startService();
    ({ api } = service);
    const upstream = await startStandIn(SERIES);
    const onlyDatabases = rule('sieve', 'source', '^db');
    await service.add(graphiteProvider(upstream, { name: 'one' }));
    await service.add(graphiteProvider(upstream, { name: 'two', filters: [onlyDatabases] }));
    ({ id: shadowId } = await service.add(
      graphiteProvider(upstream, {
        name: 'shadow',
        filters: [onlyDatabases, rule('rewrite', 'origin', '.+', 'one')],
      }),
    ));
  });

  it.each([
    ['/catalog/', { origins: 3, sources: 8, metrics: 14 }],
    ['/catalog?origin=two', { origins: 3, sources: 2, metrics: 3 }],
    ['/catalog?origin=one&source=web1', { origins: 3, sources: 6, metrics: 3 }],
    ['/catalog/origins/one', { name: 'one', providers: ['one', 'shadow'] }],
    ['/catalog/sources/db1/', { name: 'db1', origins: ['one', 'two'], providers: ['one', 'shadow', 'two'] }],
    [
      '/catalog/metrics/cpu.user?origin=two',
      { name: 'cpu.user', origins: ['two'], sources: ['db1'], providers: ['two'] },
    ],
    [
      '/catalog/metrics/disk/sda/',
      { name: 'disk/sda/', origins: ['one'], sources: ['web2'], providers: ['one'] },
    ],
    [
      '/catalog/metrics/disk%2Fsda%2F',
      { name: 'disk/sda/', origins: ['one'], sources: ['web2'], providers: ['one'] },
    ],
  ])('answers %s', async (path, expected) => {
    expect(await service.get(path)).toEqual(expected);
  });

  it.each([
    ['origins', ['one', 'two'], 2],
    ['sources/', ['db1', 'db10', 'web1', 'web2'], 4],
    ['sources?origin=two', ['db1', 'db10'], 2],
    ['sources?offset=1&limit=2', ['db10', 'web1'], 4],
    ['metrics?source=web1&origin=&filter=', ['Load.short', 'cpu.system', 'cpu.user'], 3],
    ['metrics?origin=nope', [], 0],
    ['metrics?filter=glob:CPU.*&limit=1', ['cpu.system'], 2],
    ['metrics?filter=regexp:user|locks&source=db1', ['cpu.user', 'pg.locks'], 2],
    [
      'search?q=DB',
      [
        { type: 'source', name: 'db1', entries: 4 },
        { type: 'source', name: 'db10', entries: 2 },
      ],
      2,
    ],
    ['search?q=user+cpu&type=metric', [{ type: 'metric', name: 'cpu.user', entries: 4 }], 1],
    [
      'series?source=glob:db*&metric=pg.locks&offset=1&limit=1',
      [
        {
          origin: 'one',
          source: 'db10',
          metric: 'pg.locks',
          provider: 'one',
          shadowed: ['shadow'],
          path: 'one.db10.pg.locks',
        },
      ],
      4,
    ],
  ])('lists %s', async (path, expected, total) => {
    const { body } = await api.get(`/catalog/${path}`).expect(200).expect('X-Total-Records', String(total));
    expect(body).toEqual(expected);
  });

  it.each([
    ['things', 404],
    ['metrics/nope', 404],
    ['origins/shadow', 404],
    ['metrics?filter=regexp:(', 400],
    ['metrics?limit=x', 400],
    ['series?source=glob:[', 400],
    ['search', 400],
    ['search?q=a&type=origin', 400],
  ])('refuses %s', async (path, status) => {
    expect((await api.get(`/catalog/${path}`).expect(status)).body.message).toMatch(/\w/);
  });

  it('says where the entries are', async () => {
    expect(await service.get('/catalog/stats')).toMatchObject({
      entries: 11,
      providers: [
        { name: 'one', entries: 8 },
        { name: 'shadow', entries: 3 },
        { name: 'two', entries: 3 },
      ],
      origins: [
        { name: 'one', entries: 8 },
        { name: 'two', entries: 3 },
      ],
      sources: expect.arrayContaining([{ name: 'db1', entries: 4 }]),
      prefixes: expect.arrayContaining([{ name: 'cpu', entries: 5 }]),
    });
  });

  it('exports lines between a header and an end marker', async () => {
    const reply = await fetch(`${service.url}/api/v1/catalog/export`);
    const lines = (await reply.text())
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(reply.headers.get('content-type')).toContain('application/x-ndjson');
    expect([lines[0], lines[1], lines.at(-1)]).toEqual([
      { format: 'metricat-catalog', version: 1, instance: expect.any(String) },
      { origin: 'one', source: 'db1', metrics: ['cpu.user', 'pg.locks'] },
      { end: true, entries: 11 },
    ]);
  });

  it('keeps its ETag through a refresh that changes nothing, but not when another provider wins', async () => {
    const { etag } = (await api.get('/catalog/series')).headers;
    await service.refresh(shadowId);
    await api.get('/catalog/series').set('If-None-Match', etag).expect(304);

    await api.patch(`/providers/${shadowId}`).send({ priority: 1 }).expect(204);
    const { body } = await api.get('/catalog/series').set('If-None-Match', etag).expect(200);
    expect(body[0]).toMatchObject({ provider: 'shadow', shadowed: ['one'] });
  });
});

describe('a large catalog', () => {
  it('is streamed and compressed, and series are limited unless asked otherwise', async () => {
    const metrics = Array.from({ length: 30_000 }, (_, n) => `métric."${String(n).padStart(5, '0')}"`);
    const service = await startService();
    await service.add(graphiteProvider(await startStandIn(metrics.map((metric) => `host.${metric}`))));

    const { body, headers } = await service.api.get('/catalog/metrics').set('Accept-Encoding', 'gzip');
    expect(headers).toMatchObject({
      'content-encoding': 'gzip',
      'transfer-encoding': 'chunked',
      'x-total-records': '30000',
    });
    expect(body).toEqual(metrics);
    expect((await service.api.get('/catalog/metrics').set('Accept-Encoding', 'identity')).body).toEqual(
      metrics,
    );
    expect(await service.get('/catalog/series')).toHaveLength(100);
    expect(await service.entries()).toHaveLength(30_000);
  });
});
