import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { startProcess, temporaryFolder } from './support/processes';

/** A real install takes minutes. This npm notes how it was called, and leaves what the real one would. */
const NPM = `#!/bin/sh
echo "npm $* JOBS=$JOBS"
if [ -n "$NPM_FAILS" ]; then exit 1; fi
mkdir -p node_modules dist
if [ "$1" = install ]; then grep -v optional package-lock.json > node_modules/.package-lock.json; fi
cat apps/* > dist/main.js
`;

const lockfileWith = (version) => `{"packages": {
  "node_modules/for-another-system": {"version": "1.0.0", "optional": true},
  "node_modules/re2": {"version": "${version}"}
}}`;

const INSTALLS = /^metricat: installing.* once[^]*minutes[^]*\nnpm install --include=dev JOBS=max\n$/;
const BUILDS = /^metricat: building.*\nnpm run build JOBS=max\n$/;

function freshClone() {
  const folder = temporaryFolder({
    'bin/npm': NPM,
    'apps/a.ts': 'a',
    'apps/b.ts': 'b',
    'package-lock.json': lockfileWith('1.0.0'),
  });
  const path = (name) => join(folder, name);
  chmodSync(path('bin/npm'), 0o755);
  async function setUp({ fails = false, script = 'setup' } = {}) {
    const env = {
      PATH: path('bin') + delimiter + process.env.PATH,
      JOBS: undefined,
      npm_lifecycle_event: script,
      NPM_FAILS: fails ? '1' : '',
    };
    const setup = startProcess(process.execPath, [resolve('.ci/setup.mjs')], { cwd: folder, env });
    expect(await setup.ended, setup.output).toBe(fails ? 1 : 0);
    return setup.output;
  }
  return { path, setUp };
}

it('the first start says what will happen before it does, and later ones do nothing', async () => {
  const { path, setUp } = freshClone();
  expect(await setUp()).toMatch(INSTALLS);
  expect(await setUp()).toBe('');
  for (const name of ['apps/a.ts', 'package-lock.json']) writeFileSync(path(name), readFileSync(path(name)));
  writeFileSync(path('README.md'), 'no part of the build');
  expect(await setUp()).toBe('');
});

it.each([
  ['an edited source', (path) => writeFileSync(path('apps/a.ts'), 'c'), BUILDS],
  ['a new source', (path) => writeFileSync(path('apps/c.ts'), ''), BUILDS],
  ['a deleted source', (path) => rmSync(path('apps/b.ts')), BUILDS],
  ['a damaged build', (path) => rmSync(path('dist/main.js')), BUILDS],
  [
    'a new version of a package',
    (path) => writeFileSync(path('package-lock.json'), lockfileWith('2.0.0')),
    INSTALLS,
  ],
  ['an interrupted install', (path) => rmSync(path('node_modules/.package-lock.json')), INSTALLS],
])('%s is made good, once', async (_, change, output) => {
  const { path, setUp } = freshClone();
  await setUp();
  change(path);
  expect(await setUp()).toMatch(output);
  expect(await setUp()).toBe('');
});

it('a failed build stops the start, and is tried again', async () => {
  const { path, setUp } = freshClone();
  await setUp();
  writeFileSync(path('apps/a.ts'), 'c');
  expect(await setUp({ fails: true })).toContain('metricat: `npm run build` failed.');
  expect(await setUp()).toMatch(BUILDS);
});

it("npm's `prepare` never installs, and leaves a current build alone", async () => {
  const { setUp } = freshClone();
  expect(await setUp({ script: 'prepare' })).toMatch(BUILDS);
  expect(await setUp({ script: 'prepare' })).toBe('');
});
