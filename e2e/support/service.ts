import { join, resolve } from 'node:path';
import supertest from 'supertest';
import { expect } from 'vitest';
import { databaseEnvOf } from './databases';
import { startProcess, temporaryFolder, waitFor } from './processes';

export const MAIN = resolve('dist/apps/cli/src/main.js');
export const PATTERN = '^(?P<source>[^.]+)\\.(?P<metric>.+)$';
export const UNKNOWN_ID = '00000000-0000-0000-0000-000000000000';

export const graphiteProvider = ({ url }, { settings = {}, ...fields } = {}) => ({
  name: 'p',
  connector: 'graphite',
  settings: { url, pattern: PATTERN, ...settings },
  ...fields,
});

export const rule = (action, target, pattern, into = '') => ({ action, target, pattern, into });

/** Short-hands for what most tests do with the API. */
export function clientOf(url, token?) {
  const api = supertest.agent(`${url}/api/v1`);
  if (token) api.auth(token, { type: 'bearer' });
  const client = {
    url,
    api,
    get: async (path, query = {}) => (await api.get(path).query(query).expect(200)).body,
    status: (id) => client.get(`/providers/${id}/status`),
    refresh: async (id) => (await api.post(`/providers/${id}/refresh?wait=true`).expect(200)).body,
    clear: () => api.delete('/providers').set('X-Confirm-Action', '1').expect(204),

    async create(provider) {
      const reply = await api.post('/providers').send(provider);
      expect(reply.status, reply.text).toBe(201);
      return reply.headers.location.split('/').pop();
    },

    /** The status, once no refresh is owed. */
    settled: (id) =>
      waitFor(async () => {
        const status = await client.status(id);
        if (/pending|refreshing/.test(status.state)) throw new Error(`still ${status.state}`);
        return status;
      }),

    /** Creates a provider, and gives its id and its status after the first refresh. */
    async add(provider) {
      const id = await client.create(provider);
      return { id, ...(await client.settled(id)) };
    },

    /** Each entry as `origin source metric`. */
    async entries() {
      const series = await client.get('/catalog/series', { limit: 0 });
      return series.map(({ origin, source, metric }) => `${origin} ${source} ${metric}`);
    },
  };
  return client;
}

export const configFile = (config) =>
  join(temporaryFolder({ 'metricat.yaml': JSON.stringify(config) }), 'metricat.yaml');

/** The built server, as a process of its own. `through` is a command that runs it. */
export function launchService({
  args = [],
  env = {},
  config = undefined,
  dataDir = temporaryFolder(),
  listen = '127.0.0.1:0',
  through = [],
} = {}) {
  const [command, ...rest] = [
    ...through,
    process.execPath,
    MAIN,
    'serve',
    '--listen',
    listen,
    '--data-dir',
    dataDir,
  ];
  const server = startProcess(command, [...rest, ...(config ? ['-c', configFile(config)] : []), ...args], {
    env: { ...databaseEnvOf(dataDir), ...env },
  });
  return Object.assign(server, { dataDir });
}

export async function startService({ token = undefined, ...options } = {}) {
  const server = launchService(options);
  const url = await server.ready(() => /"url":"([^"]+)"/.exec(server.output)[1]);
  const logs = () =>
    server.output
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return Object.assign(clientOf(url, token), { server, dataDir: server.dataDir, logs });
}

/** What the server says when it refuses to start. */
export async function refusalOf(options) {
  const server = launchService(options);
  expect(await server.ended, server.output).toBe(1);
  return server.output;
}
