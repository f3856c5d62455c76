import { once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { temporaryFolder, waitFor } from './support/processes';
import { graphiteProvider, refusalOf, startService } from './support/service';
import { querySqlite } from './support/sqlite';
import { startStandIn } from './support/stand-in';

const NO_RATE_LIMIT = { limits: { refresh_requests_per_minute: 100_000 } };
const names = (count, source = 'a') => Array.from({ length: count }, (_, n) => `${source}.metric${n}`);

it('SIGKILL loses no acknowledged write, and leaves each catalog whole', { timeout: 240_000 }, async () => {
  const SIZE = 20_000;
  const upstream = await startStandIn(undefined);
  const dataDir = temporaryFolder();
  const acknowledged = { names: [], priority: 0, generation: 0 };
  let id;
  let generation = 0;

  for (let round = 0; round <= 12; round++) {
    upstream.hold();
    const service = await startService({ dataDir, config: NO_RATE_LIMIT });
    const providers = await service.get('/providers', { fields: 'name,priority' });
    expect(providers.map(({ name }) => name)).toEqual(expect.arrayContaining(acknowledged.names));
    if (round > 0) {
      expect(providers.find(({ name }) => name === 'p').priority).toBeGreaterThanOrEqual(
        acknowledged.priority,
      );
      const sources = await service.get('/catalog/sources');
      expect([sources.length, (await service.get('/catalog')).metrics]).toEqual([1, SIZE]);
      expect(Number(sources[0])).toBeGreaterThanOrEqual(acknowledged.generation);
    }

    upstream.answer = () => names(SIZE, String(++generation));
    id ??= await service.create(graphiteProvider(upstream));
    // A change of settings drops the refresh that is being held.
    await service.api
      .patch(`/providers/${id}`)
      .send({ settings: { timeout: 10 + round } })
      .expect(204);
    await service.refresh(id);

    let steps = 0;
    const repeat = async (step) => {
      for (let n = 0; ; n++, steps++) await step(n);
    };
    const loops = Promise.allSettled([
      ...['a', 'b'].map((writer) =>
        repeat(async (n) => {
          const name = `${writer}-${round}-${n}`;
          await service.create({ name, connector: 'rrd' });
          acknowledged.names.push(name);
        }),
      ),
      repeat(async () => {
        await service.api
          .patch(`/providers/${id}`)
          .send({ priority: acknowledged.priority + 1 })
          .expect(204);
        acknowledged.priority++;
      }),
      repeat(async () => {
        const asked = generation + 1;
        expect((await service.refresh(id)).state).toBe('ok');
        acknowledged.generation = asked;
      }),
    ]);
    await waitFor(() => expect(steps).toBeGreaterThan(10 + 5 * round));
    await service.server.stop('SIGKILL');
    for (const { reason } of await loops)
      expect(reason.message).toMatch(/ECONN|EPIPE|socket hang up|aborted/);
  }
  expect(await querySqlite(join(dataDir, 'metricat.db'), 'PRAGMA integrity_check')).toEqual([
    { integrity_check: 'ok' },
  ]);
});

describe('SIGTERM', () => {
  /** A request that the server has begun, and whose body is yet to come. */
  async function beginRequest({ url }) {
    const begun = request(`${url}/api/v1/providers`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', expect: '100-continue' },
    });
    begun.flushHeaders();
    await once(begun, 'continue');
    return begun;
  }

  it('lets requests end, aborts refreshes, and exits', async () => {
    const [service, upstream] = await Promise.all([
      startService({ config: { http: { graceful_timeout: 600 } } }),
      startStandIn(['a.x']),
    ]);
    const { id } = await service.add(graphiteProvider(upstream, { settings: { timeout: 600 } }));
    upstream.hold();
    const waiting = service.api.post(`/providers/${id}/refresh?wait=true`).then(({ status }) => status);
    await expect.poll(() => upstream.requests.length).toBe(2);
    const slow = await beginRequest(service);

    service.server.signal('SIGTERM');
    expect(await waiting).toBe(503);
    await expect.poll(() => upstream.requests[1].socket.destroyed).toBe(true);
    const [reply] = await once(slow.end('{"name":"late","connector":"rrd"}'), 'response');
    expect([reply.resume().statusCode, await service.server.ended]).toEqual([201, 0]);
  });

  it('lets a bulk request and its preview end, and waits for no silent connection', async () => {
    const [service, upstream] = await Promise.all([
      startService({ config: { http: { graceful_timeout: 600 } } }),
      startStandIn(undefined),
    ]);
    const release = upstream.hold();
    await once(
      connect(new URL(service.url).port, '127.0.0.1').on('error', () => undefined),
      'connect',
    );
    const requests = ['providers/preview', 'providers'].map((endpoint) => ({
      endpoint,
      method: 'POST',
      data: graphiteProvider(upstream),
    }));
    const bulk = service.api
      .post('/bulk')
      .send(requests)
      .then(({ body }) => body);
    await expect.poll(() => upstream.requests.length).toBe(1);
    service.server.signal('SIGTERM');
    await expect.poll(() => service.server.output).toContain('stopping');
    release(['a.x']);
    expect([await bulk, await service.server.ended]).toMatchObject([[{ status: 200 }, { status: 201 }], 0]);
  });

  it('cuts a request that outlasts graceful_timeout', async () => {
    const service = await startService({ config: { http: { graceful_timeout: 1 } } });
    const cut = once(await beginRequest(service), 'error');
    expect(await service.server.stop('SIGTERM')).toBe(0);
    expect(await cut).toMatchObject([{ code: 'ECONNRESET' }]);
  });
});

describe('the SQLite file', () => {
  it('is private, even if it was not', async () => {
    const dataDir = temporaryFolder({ 'metricat.db': '' });
    chmodSync(join(dataDir, 'metricat.db'), 0o644);
    await (await startService({ dataDir })).create({ name: 'a', connector: 'rrd' });
    expect(new Set(readdirSync(dataDir).map((file) => statSync(join(dataDir, file)).mode & 0o777))).toEqual(
      new Set([0o600]),
    );
  });

  it('is refused to a second process, but not to a backup', async () => {
    const service = await startService();
    expect(await refusalOf({ dataDir: service.dataDir })).toContain('another metricat is using it');
    await service.add(graphiteProvider(await startStandIn(['a.x'])));
    const dataDir = temporaryFolder();
    await querySqlite(join(service.dataDir, 'metricat.db'), `VACUUM INTO '${dataDir}/metricat.db'`);
    expect(await (await startService({ dataDir })).entries()).toEqual(['p a x']);
  });

  it.each([
    ['a newer metricat', ["CREATE TABLE metricat_migrations AS SELECT 'Later9999999999999' AS name"]],
    ['"metricat import"', ['CREATE TABLE providers (id)', 'CREATE TABLE graphs (id)']],
  ])('is left alone, with a message about %s', async (message, statements) => {
    const dataDir = temporaryFolder();
    const file = join(dataDir, 'metricat.db');
    for (const sql of statements) await querySqlite(file, sql);
    const before = readFileSync(file);
    expect(await refusalOf({ dataDir })).toContain(message);
    expect([readFileSync(file).equals(before), readdirSync(dataDir)]).toEqual([true, ['metricat.db']]);
  });

  it('must be a database', async () => {
    const dataDir = temporaryFolder({ 'metricat.db': 'words '.repeat(100) });
    expect(await refusalOf({ dataDir })).toContain(
      `cannot use the database ${dataDir}/metricat.db: file is not a database`,
    );
  });
});

it('a thousand refreshes leak no memory, sockets or timers', { timeout: 240_000 }, async () => {
  const upstream = await startStandIn(({ socket }) => {
    const n = upstream.requests.length;
    return n % 10 === 0 ? void socket.destroy() : names(2000, `host${n}`);
  });
  const service = await startService({
    // A worker that kept each refresh's names would run out of this.
    config: { ...NO_RATE_LIMIT, refresh: { workers: 1, worker_memory_mb: 64 } },
    through: ['env', 'NODE_OPTIONS=--expose-gc --require ./e2e/support/resources.cjs'],
  });
  const { id } = await service.add(graphiteProvider(upstream, { refresh_interval: 3600 }));
  async function resourcesAfter(refreshes) {
    for (let n = 0; n < refreshes; n++)
      expect((await service.refresh(id)).error ?? 'closed').toContain('closed');
    const reports = () => service.logs().flatMap(({ resources }) => resources ?? []);
    const { length } = reports();
    service.server.signal('SIGUSR2');
    await expect.poll(reports).toHaveLength(length + 1);
    return reports().at(-1);
  }
  const [before, after] = [await resourcesAfter(200), await resourcesAfter(1000)];
  expect(after.bytes - before.bytes).toBeLessThan(4_000_000);
  expect(after.files - before.files).toBeLessThan(5);
  expect(after.timers - before.timers).toBeLessThan(5);
  await expect.poll(() => upstream.requests.filter(({ socket }) => !socket.destroyed)).toEqual([]);
});
