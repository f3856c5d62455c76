import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { dependencies } from '../package.json';
import { startProcess, temporaryFolder } from './support/processes';
import { clientOf, graphiteProvider, startService } from './support/service';
import { startStandIn } from './support/stand-in';

it.each([
  ['used', ''],
  ['unused', '--no-lazy-feedback-allocation'],
])('the saved bytecode is %s with the V8 flags "%s", without a word', async (use, flags) => {
  const log = join(temporaryFolder({ log: '' }), 'log');
  const service = await startService({
    env: { BYTECODE_USE: log, NODE_OPTIONS: '--require ./e2e/support/bytecode-use.cjs' },
    through: ['sh', '-c', `exec "$0" ${flags} "$@"`],
  });
  await service.add(graphiteProvider(await startStandIn(['a.x'])));
  expect(await service.entries()).toEqual(['p a x']);
  expect(new Set(readFileSync(log, 'utf8').trim().split('\n'))).toEqual(
    new Set([`server-main.js ${use}`, `refresh.worker.js ${use}`]),
  );
  expect(service.logs().filter(({ level }) => level !== 'info')).toEqual([]);
});

it('a build serves from another folder and without bytecode, as when it is packed', async () => {
  const folder = temporaryFolder();
  cpSync('dist', join(folder, 'dist'), { recursive: true, filter: (path) => !/\.(?:cache|map)$/.test(path) });
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'));

  const args = ['dist/apps/cli/src/main.js', 'serve', '--listen', '127.0.0.1:0'];
  const server = startProcess(process.execPath, args, { cwd: folder });
  const service = clientOf(await server.ready(() => /"url":"([^"]+)"/.exec(server.output)[1]));
  await service.add(graphiteProvider(await startStandIn(['a.x'])));
  expect(await service.entries()).toEqual(['p a x']);
  for (const path of ['/', '/docs/swagger-ui-bundle.js', '/docs/swagger-ui-init.js'])
    expect((await fetch(service.url + path, { method: 'HEAD' })).status, path).toBe(200);
});

it('the bundles come with the licences of what is in them', () => {
  const licences = readFileSync('dist/bundle/LICENSES.txt', 'utf8');
  for (const name of ['@nestjs/core', 'fastify', 'zod'])
    expect(licences).toMatch(new RegExp(`^# ${name} ${dependencies[name]} \\(MIT\\)\n[^#]*Copyright`, 'm'));
});

it.runIf(process.report.getReport().header.glibcVersionRuntime)(
  'the server can ask glibc for its memory back',
  async () => {
    const { server, logs } = await startService({ config: { logger: { file: { level: 'debug' } } } });
    expect(readFileSync(`/proc/${server.pid}/maps`, 'utf8')).toContain('koffi.node');
    expect(JSON.stringify(logs())).not.toContain('left to the C library');
  },
);
