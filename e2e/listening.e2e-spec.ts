import { existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axios from 'axios';
import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import { createCertificate } from './support/certificates';
import { temporaryFolder } from './support/processes';
import { launchService, refusalOf, startService } from './support/service';
import { startStandIn } from './support/stand-in';

const DRAFT = { name: 'draft', connector: 'rrd' };

describe('the service listens', () => {
  it('under a base path, and nowhere else', async () => {
    const { api, url, get } = await startService({ config: { http: { base_path: 'tools/metricat/' } } });
    await api
      .post('/providers')
      .send(DRAFT)
      .expect('Location', /^\/tools\/metricat\/api\/v1\/providers\/[\w-]+$/);
    expect((await api.post('/bulk').send([{ endpoint: 'providers' }])).body).toMatchObject([
      { data: [{ name: 'draft' }] },
    ]);
    expect((await get('/openapi.json')).servers).toEqual([{ url: '/tools/metricat' }]);
    const script = /src="([^"]+init\.js)"/.exec(await (await fetch(`${url}/docs`)).text())[1];
    for (const path of ['healthz', 'metrics', script])
      expect((await fetch(new URL(path, `${url}/`))).status).toBe(200);
    for (const path of ['/api/v1/version', '/tools/metricats/healthz'])
      await supertest(new URL(url).origin)
        .get(path)
        .expect(404, { message: 'this instance is served under /tools/metricat' });
  });

  it('on a unix socket, even one that a killed process left', async () => {
    const socketPath = join(temporaryFolder(), 'http.sock');
    for (let round = 0; round < 2; round++) {
      const server = launchService({ listen: `unix:${socketPath}?mode=0600&user=${process.getuid()}` });
      await server.ready(() => expect(server.output).toContain('listening'));
      expect((await axios.get('http://localhost/healthz', { socketPath, proxy: false })).data.status).toBe(
        'ok',
      );
      expect(statSync(socketPath).mode & 0o777).toBe(0o600);
      if (round === 1)
        expect(await refusalOf({ listen: `unix:${socketPath}` })).toContain('address already in use');
      await server.stop();
    }
  });

  it('with TLS, and takes a new certificate on SIGHUP', async () => {
    const [first, second] = [await createCertificate(), await createCertificate()];
    const folder = temporaryFolder(first);
    const tls = { cert_file: join(folder, 'cert'), key_file: join(folder, 'key') };
    const { api, url, server } = await startService({ config: { http: { tls } } });
    expect(url).toMatch(/^https:/);
    await api.get('/version').ca(first.cert).expect(200);
    writeFileSync(tls.cert_file, second.cert);
    expect(await refusalOf({ config: { http: { tls } } })).toContain(
      'http.tls needs a PEM certificate and its key',
    );
    writeFileSync(tls.key_file, second.key);
    server.signal('SIGHUP');
    await expect.poll(() => api.get('/version').ca(second.cert)).toMatchObject({ status: 200 });
  });
});

describe('the service does not start', () => {
  it('on a port in use', async () => {
    const { address } = await startStandIn([]);
    expect(await refusalOf({ listen: address })).toContain(
      `cannot listen on ${address}: address already in use`,
    );
  });

  it('open and writable beyond loopback', async () => {
    // An address for documentation, which no machine has: nothing could be bound even if the check were gone.
    expect(await refusalOf({ listen: '192.0.2.1:0' })).toContain('--insecure-no-auth');
  });

  it('with a bad key', async () => {
    expect(await refusalOf({ config: { http: { port: 1 } } })).toMatch(
      /metricat\.yaml:1: http\.port is not a known key/,
    );
  });
});

it("a configuration of Facette's starts it, with a notice for each key that has no effect", async () => {
  const folder = temporaryFolder();
  const [file, log] = [join(folder, 'facette.yaml'), join(folder, 'log')];
  const lines = `---
logger:
  file:
    level: notice
    path: ${log}
  syslog:
    facility: daemon
http:
  listen: localhost:12003
  graceful_timeout: 30
  base_path: /
  read_only: no
  enable_ui: yes
  expose_version: no
storage:
  debug: false
  driver: sqlite
  path: data.db
defaults:
  time_range: -3h`;
  writeFileSync(file, `\ufeff${lines.replaceAll('\n', '\r\n')}`, 'utf16le');
  const server = launchService({ args: ['-c', file] });
  const url = await server.ready(() => /"url":"([^"]+)"/.exec(readFileSync(log, 'utf8'))[1]);
  expect(readFileSync(log, 'utf8')).toMatch(/:6: logger\.syslog .*no effect.*\n.*:16: storage\.debug /);
  await supertest(url).get('/api/v1/version').expect(403);
  expect((await supertest(url).options('/api/v1')).body.defaults).toEqual({ time_range: '-3h' });

  renameSync(log, `${log}.1`);
  server.signal('SIGHUP');
  await expect.poll(() => existsSync(log)).toBe(true);
});

it('the log can be text', async () => {
  const server = launchService({ env: { METRICAT_LOGGER_FORMAT: 'text' } });
  await server.ready(() => expect(server.output).toMatch(/^\[[\d :-]+\] INFO: listening/));
});
