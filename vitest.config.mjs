import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const libs = fileURLToPath(new URL('libs', import.meta.url));
const project = (name, include, more) => ({ extends: true, test: { name, include, ...more } });

export default defineConfig({
  // The `paths` of tsconfig.json do not reach the tests, which it leaves out.
  resolve: { alias: [{ find: /^@metricat\/(\w+)$/, replacement: `${libs}/$1/src` }] },
  test: {
    // Tests spend much of their time waiting for servers. The default would leave two cores with one worker.
    maxWorkers: availableParallelism() + 1,
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 20 } },
    projects: [
      project('unit', ['{apps,libs}/**/*.spec.ts']),
      project('e2e', ['e2e/*.e2e-spec.ts']),
      project('backends', ['e2e/{backends,conformance,graphite}/*.e2e-spec.ts']),
      project('postgres', ['e2e/*.e2e-spec.ts'], {
        // These are about the SQLite file, or about the process, its back ends or its arithmetic, and not its database.
        exclude: [
          'e2e/{faults,listening}.e2e-spec.ts',
          'e2e/{aggregators,cli-text,netdata-2,program-faults,proxy,rrd-hung-mount,scripts,unusual,*-listing}.e2e-spec.ts',
        ],
        globalSetup: 'e2e/backends/support/postgres.setup.ts',
      }),
      project('browser', ['e2e/browser/*.e2e-spec.ts']),
    ],
  },
});
