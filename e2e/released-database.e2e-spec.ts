import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, describe, expect, inject, it } from 'vitest';
import { backEnds, PASSWORD, START, TOKEN } from './fixtures/dd341e3/back-ends';
import { databaseEnvOf, queryDatabase } from './support/databases';
import { drawn } from './support/points';
import { temporaryFolder } from './support/processes';
import { startService } from './support/service';
import { raw, startStandIn } from './support/stand-in';

const FIXTURES = 'e2e/fixtures/dd341e3';
const ANSWERS = readFileSync(
  `${FIXTURES}/${inject('postgresUrl') ? 'postgres' : 'sqlite'}-answers.json`,
  'utf8',
);
const NOT_RUNNING = ['draft', 'off'];

/** A service on a copy of the database, whose back ends are down until `bringUp` is called. */
async function upgrade() {
  const dataDir = temporaryFolder();
  const postgres = databaseEnvOf(dataDir).METRICAT_DATABASE;
  if (postgres)
    execFileSync('psql', ['-Xq', '-v', 'ON_ERROR_STOP=1', '-f', `${FIXTURES}/postgres.sql`, postgres]);
  else copyFileSync(`${FIXTURES}/sqlite.db`, join(dataDir, 'metricat.db'));

  // The port of that day may be anyone's now, so the providers are pointed at this test's own back ends.
  const upstream = await startStandIn(raw(503));
  const rrdFiles = join(dataDir, 'rrd-files');
  const { address } = JSON.parse(ANSWERS);
  await queryDatabase(
    dataDir,
    `UPDATE providers SET settings = replace(replace(settings, '${address}', '${upstream.address}'), 'rrd-files', '${rrdFiles}')`,
  );
  const released = JSON.parse(ANSWERS.replaceAll(address, upstream.address).replace('rrd-files', rrdFiles));
  const running = released.providers.filter(({ provider }) => !NOT_RUNNING.includes(provider.name));

  const service = await startService({ dataDir });
  for (const { provider } of running) expect((await service.settled(provider.id)).state).toBe('failing');
  function bringUp() {
    upstream.answer = backEnds;
    symlinkSync(resolve('examples/rrd'), rrdFiles);
  }
  return { service, upstream, released, running, bringUp };
}

async function valuesOf(service, source, metric) {
  const [{ points, error }] = await drawn(
    service,
    [START, START + 120],
    [{ series: [{ origin: 'main', source, metric }] }],
  );
  return error ?? points.flatMap(([, value]) => value ?? []);
}

describe('a database that dd341e3 wrote, with its back ends down', () => {
  let service, upstream, released;
  beforeAll(async () => void ({ service, upstream, released } = await upgrade()));

  it('has its providers and their changes', async () => {
    expect(await service.get('/providers')).toHaveLength(released.providers.length);
    for (const { provider, changes } of released.providers) {
      expect(await service.get(`/providers/${provider.id}`)).toMatchObject(provider);
      expect(await service.get(`/providers/${provider.id}/changes`)).toMatchObject(changes);
    }
  });

  it('has their statuses', async () => {
    for (const { provider, status } of released.providers) {
      const { counts, samples, warnings, last_success } = status;
      expect(await service.status(provider.id)).toMatchObject(
        NOT_RUNNING.includes(provider.name)
          ? status
          : { counts, samples, warnings, last_success, stale: true },
      );
    }
  });

  it('has its entries', async () => {
    expect(await service.get('/catalog/series', { limit: 0 })).toMatchObject(released.entries);
    expect(service.server.output).not.toContain('damaged');
  });

  it('sends its secrets', () => {
    const headersTo = (name) => upstream.requests.find(({ path }) => path.startsWith(`/${name}/`)).headers;
    expect(headersTo('graphite').authorization).toBe(
      `Basic ${Buffer.from(`ops:${PASSWORD}`).toString('base64')}`,
    );
    expect(headersTo('prometheus')).toMatchObject({
      authorization: `Bearer ${TOKEN}`,
      'x-scope-orgid': 'tenant',
    });
  });
});

describe('a database that dd341e3 wrote, once its back ends are up', () => {
  it('reads points by the stored names, before any listing succeeds', async () => {
    const { service, upstream } = await upgrade();
    upstream.answer = ({ path }) => (path === '/graphite/render' ? backEnds : raw(503));
    expect(await valuesOf(service, 'web1.example.net', 'cpu.user')).toEqual([1]);
    expect(await valuesOf(service, 'web1.example.net', 'disk 1.used')).toEqual([3, 4]);
    expect(await valuesOf(service, 'zürich', 'cpu.user')).toEqual([5, 6]);
  });

  it('records no change, and every connector lists the names that were stored', async () => {
    const { service, released, running, bringUp } = await upgrade();
    const before = await storedSnapshots(service);
    bringUp();
    for (const { provider, status, changes } of running) {
      expect(await service.refresh(provider.id)).toMatchObject({ state: 'ok', counts: status.counts });
      expect(await service.get(`/providers/${provider.id}/changes`)).toMatchObject(changes);
    }
    expect(await service.get('/catalog/series', { limit: 0 })).toMatchObject(released.entries);

    // A snapshot may gain sections, but what comes before them, with the series' names, must be as it was.
    const after = await storedSnapshots(service);
    for (const { provider } of running) {
      const [old, current] = [before.get(provider.id), after.get(provider.id)];
      expect(current.version, provider.name).toBe(old.version);
      expect(current.body.slice(0, old.body.length), provider.name).toBe(old.body);
    }
  });
});

/** By provider id, in hexadecimal. */
async function storedSnapshots({ dataDir }) {
  const isPostgres = Boolean(inject('postgresUrl'));
  const rows = await queryDatabase(
    dataDir,
    `SELECT provider_id || ' ' || ${isPostgres ? "encode(bytes, 'hex')" : 'hex(bytes)'} AS line FROM snapshot_chunks`,
  );
  const lines = isPostgres ? rows.split('\n') : rows.map(({ line }) => line);
  return new Map(
    lines
      .map((line) => line.split(' '))
      .map(([id, hex]) => [id, { version: hex.slice(8, 16), body: hex.slice(80) }]),
  );
}
