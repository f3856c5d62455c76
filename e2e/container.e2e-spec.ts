import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { createCertificate } from './support/certificates';
import { metricat } from './support/cli';
import { freePort, startProcess, temporaryFolder } from './support/processes';
import { MAIN } from './support/service';

const FOLDER = 'examples/container';
const TOKEN = 'a-long-random-text';

const readYaml = (path) => parse(readFileSync(path, 'utf8'));
const compose = readYaml(join(FOLDER, 'compose.yaml'));
const { metricat: ours, grafana } = compose.services;

const instruction = (name) => new RegExp(`^${name} (.+)`, 'm').exec(readFileSync('Dockerfile', 'utf8'))[1];
const imageEnv = Object.fromEntries(
  instruction('ENV')
    .split(' ')
    .map((pair) => pair.split('=')),
);
const imagePort = instruction('EXPOSE');

const mountsOf = ({ volumes }) => volumes.map((volume) => volume.split(':'));

/** The files of this repository that a service sees at a path, or below it. */
const mountedAt = (service, path) =>
  mountsOf(service)
    .filter(([, target]) => target === path || dirname(target) === path)
    .map(([source]) => join(FOLDER, source));

/** The image's command, with its address and its volume moved to ones of the test's. */
async function startAsInImage(variables) {
  const env = {
    ...imageEnv,
    METRICAT_LISTEN: `127.0.0.1:${await freePort()}`,
    METRICAT_STORAGE_PATH: join(temporaryFolder(), 'metricat.db'),
    ...variables,
  };
  const server = startProcess(process.execPath, [MAIN, ...JSON.parse(instruction('CMD'))], { env });
  const url = await server.ready(() => /"url":"([^"]+)"/.exec(server.output)[1]);
  return { server, env, url };
}

async function checkHealth(env) {
  const [command, ...args] = JSON.parse(instruction('HEALTHCHECK').split(' CMD ')[1]);
  const check = startProcess(command, args, { env });
  return { code: await check.ended, output: check.output };
}

describe('the compose file', () => {
  it('builds the Dockerfile, and mounts only what exists', () => {
    expect(resolve(FOLDER, ours.build)).toBe(resolve('.'));
    for (const [source] of [ours, grafana].flatMap(mountsOf))
      expect(source in compose.volumes || existsSync(join(FOLDER, source)), source).toBe(true);
  });

  it('keeps the database on a named volume', () => {
    expect(instruction('VOLUME')).toBe(dirname(imageEnv.METRICAT_STORAGE_PATH));
    expect(ours.volumes).toContain(`metricat:${instruction('VOLUME')}`);
  });

  it('publishes its ports on loopback only', () => {
    expect(imageEnv.METRICAT_LISTEN).toBe(`:${imagePort}`);
    expect(ours.ports).toEqual([`127.0.0.1:12003:${imagePort}`]);
    expect(grafana.ports).toEqual(['127.0.0.1:3000:3000']);
  });

  it("gives Grafana the example's data source, at metricat's service, and its dashboard", () => {
    const [sources] = mountedAt(grafana, '/etc/grafana/provisioning/datasources').map(readYaml);
    const example = readYaml('examples/grafana/datasource.yaml');
    example.datasources[0].url = `http://metricat:${imagePort}/graphite`;
    expect(sources).toEqual(example);

    const [{ providers }] = mountedAt(grafana, '/etc/grafana/provisioning/dashboards').map(readYaml);
    for (const path of [
      providers[0].options.path,
      grafana.environment.GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH,
    ])
      expect(mountedAt(grafana, path)).toEqual(['examples/grafana/dashboard.json']);
  });

  it('has settings under which Grafana can read, and only the token can change', async () => {
    expect(Object.keys(ours.environment)).toEqual(['METRICAT_CONFIG', 'METRICAT_TOKEN']);
    const [config] = mountedAt(ours, ours.environment.METRICAT_CONFIG);
    const { url, env } = await startAsInImage({ METRICAT_CONFIG: config, METRICAT_TOKEN: TOKEN });
    const anyone = supertest(url);
    await anyone.post('/api/v1/providers').send({}).expect(401);

    const applied = await metricat({ url }, ['apply', 'examples/rrd-provider.json'], { env });
    expect(applied, applied.stderr).toMatchObject({ code: 0 });
    const find = () =>
      anyone
        .post('/graphite/metrics/find')
        .set({ host: `metricat:${imagePort}`, origin: 'http://localhost:3000' })
        .type('form')
        .send({ query: 'example.*' })
        .expect(200);
    await expect
      .poll(async () => (await find()).body.map(({ text }) => text))
      .toEqual(['db1_example_net', 'web1_example_net', 'web2_example_net']);
  });
});

describe("the image's health check", () => {
  it('passes while the server runs, and then says why not', async () => {
    const { server, env } = await startAsInImage({ METRICAT_HTTP_BASE_PATH: '/metricat' });
    expect(await checkHealth(env)).toEqual({ code: 0, output: '' });
    expect(await checkHealth({ ...env, METRICAT_HTTP_BASE_PATH: '/other' })).toEqual({
      code: 1,
      output: '/healthz answered 404\n',
    });
    await server.stop();
    expect(await checkHealth(env)).toEqual({ code: 1, output: expect.stringContaining('ECONNREFUSED') });
  });

  it('follows the server to a unix socket and to TLS', async () => {
    const folder = temporaryFolder(await createCertificate('metrics.example.net'));
    const { env } = await startAsInImage({
      METRICAT_LISTEN: `unix:${join(folder, 'socket')}`,
      METRICAT_HTTP_TLS_CERT_FILE: join(folder, 'cert'),
      METRICAT_HTTP_TLS_KEY_FILE: join(folder, 'key'),
    });
    expect(await checkHealth(env)).toEqual({ code: 0, output: '' });
  });
});
