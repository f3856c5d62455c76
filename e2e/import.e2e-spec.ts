import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import tar from 'tar-stream';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { metricat } from './support/cli';
import { temporaryFolder } from './support/processes';
import { PATTERN, rule, startService } from './support/service';
import { querySqlite } from './support/sqlite';
import { startStandIn } from './support/stand-in';

const idOf = (n) => `0000000${n}-38c3-cf65-4d72-da7997841a6a`;

const providersFor = ({ address: url }) =>
  [
    { name: 'a-unfinished', settings: { url } },
    { name: 'b-bad-rule', settings: { url, pattern: PATTERN }, filters: [rule('discard', '', '(')] },
    { name: 'c-empty', settings: null },
    {
      name: 'main',
      description: 'Hôtes',
      priority: 2,
      refresh_interval: 300,
      settings: { url, pattern: PATTERN, timeout: '20', username: 'u', password: '0012', leftover: 1 },
      filters: [rule('rewrite', '', 'x', 'y')],
    },
    { name: 'off', enabled: false, settings: { url, pattern: PATTERN, timeout: 0 } },
  ].map((fields, n) => ({
    id: idOf(n),
    description: null,
    connector: 'graphite',
    filters: null,
    refresh_interval: 0,
    priority: 0,
    enabled: true,
    ...fields,
  }));

/** As Facette keeps them: JSON in blobs, and booleans as numbers. */
async function database(file, providers) {
  const literal = (value, column) =>
    ['settings', 'filters'].includes(column)
      ? `x'${Buffer.from(JSON.stringify(value)).toString('hex')}'`
      : typeof value === 'string'
        ? `'${value}'`
        : String(value);
  const columns = Object.keys(providers[0]);
  await querySqlite(file, `CREATE TABLE providers (${columns})`);
  for (const provider of providers)
    await querySqlite(
      file,
      `INSERT INTO providers VALUES (${columns.map((column) => literal(provider[column], column))})`,
    );
  await querySqlite(file, 'CREATE TABLE graphs AS SELECT 1 UNION SELECT 2');
}

async function archive(file, providers) {
  const pack = tar.pack();
  for (const provider of providers)
    pack.entry({ name: `providers/${provider.id}` }, JSON.stringify(provider));
  for (const n of [1, 2]) pack.entry({ name: `graphs/${n}` }, '{}');
  pack.finalize();
  writeFileSync(file, gzipSync(await buffer(pack)));
}

let service, file;
beforeAll(async () => void (service = await startService()));
beforeEach(async () => {
  await service.clear();
  file = join(temporaryFolder(), 'facette');
});

describe('metricat import', () => {
  it.each([database, archive])(
    'brings over what can run, names what cannot, and is harmless twice: %o',
    async (write) => {
      const upstream = await startStandIn(['a.x']);
      await write(file, providersFor(upstream));
      const before = readFileSync(file);
      const { code, stdout } = await metricat(service, ['import', file]);
      expect([code, ...stdout.split('\n').slice(1, -1)]).toEqual([
        1,
        'a-unfinished  skipped   settings.pattern is required',
        expect.stringMatching(/^b-bad-rule {4}skipped {3}filters\[0\]\.pattern is not a valid/),
        'c-empty       skipped   it has no settings',
        expect.stringMatching(/^main +imported .*: leftover$/),
        expect.stringMatching(/^off +imported .*: timeout$/),
        expect.stringMatching(/^Not imported.*: graphs \(2\)$/),
      ]);
      expect(await service.get(`/providers/${idOf(3)}`)).toMatchObject({
        description: 'Hôtes',
        priority: 2,
        refresh_interval: 300,
        settings: { timeout: 20 },
      });
      await expect.poll(service.entries).toEqual(['main a y']);
      expect([upstream.requests[0].headers.authorization, (await service.status(idOf(4))).state]).toEqual([
        `Basic ${btoa('u:0012')}`,
        'disabled',
      ]);

      await service.api
        .patch(`/providers/${idOf(3)}`)
        .send({ priority: 9 })
        .expect(204);
      const again = JSON.parse((await metricat(service, ['import', file, '--json'])).stdout);
      expect(again.providers.slice(3)).toMatchObject([{ outcome: 'present' }, { outcome: 'present' }]);
      expect([
        (await service.get(`/providers/${idOf(3)}`)).priority,
        readFileSync(file).equals(before),
      ]).toEqual([9, true]);
    },
  );

  it.each([
    ['text', () => writeFileSync(file, 'providers: []'), 'neither'],
    ['another database', () => querySqlite(file, 'CREATE TABLE providers (id)'), "not Facette's"],
    [
      'a damaged archive',
      () => writeFileSync(file, gzipSync('x'.repeat(2000)).subarray(0, 20)),
      'unexpected end',
    ],
  ])('refuses %s', async (_, write, cause) => {
    await write();
    expect(await metricat(service, ['import', file])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(cause),
    });
  });
});
