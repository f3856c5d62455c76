// Installs and builds whatever is out of date, before `npm start` and the tests. It prints nothing if all is current.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import process from 'node:process';

const SOURCES = [
  'apps',
  'bench',
  'libs',
  'nest-cli.json',
  'ormconfig.ts',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
];
const STAMP = join('dist', '.built-from');

const say = (text) => process.stderr.write(`metricat: ${text}\n`);

function npm(...args) {
  // JOBS has node-gyp compile on all cores. npm's own output is turned up again, as the caller silenced it.
  const env = { JOBS: 'max', ...process.env, npm_config_loglevel: 'notice' };
  if (spawnSync('npm', args, { env, stdio: ['inherit', 2, 2] }).status === 0) return;
  say(`\`npm ${args.join(' ')}\` failed.`);
  process.exit(1);
}

const packagesIn = (lockfile) => JSON.parse(readFileSync(lockfile, 'utf8')).packages;

/** npm writes its record of node_modules last, so an interrupted install has none. */
function isInstalled() {
  const record = join('node_modules', '.package-lock.json');
  if (!existsSync(record)) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn('package-lock.json')).every(([path, { version, optional }]) =>
    path in installed ? installed[path].version === version : path === '' || optional,
  );
}

function filesIn(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats && path !== STAMP ? [path] : [];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

/** By content: times say nothing of a deleted file, or of an older one that is put back. */
function digestOf(paths) {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesIn)) {
    const bytes = readFileSync(file);
    hash.update(`${file}\0${bytes.length}\0`).update(bytes);
  }
  return hash.digest('hex');
}

function installAndBuild() {
  say(
    'installing the dependencies, and building. This happens once, and again only when they change.\n' +
      '  If the addons re2 and sqlite3 cannot be downloaded, they are compiled, which takes some minutes\n' +
      '  with nothing to see, and needs Python, make and a C++ compiler.',
  );
  // Its `prepare` script builds.
  npm('install', '--include=dev');
}

function build() {
  say('building, which takes under a minute. This happens again only when the source changes.');
  npm('run', 'build');
}

// Taken before the build, so that an edit made during it leads to another.
const sources = digestOf(SOURCES);
// The saved bytecode suits one version of Node.js.
const stamp = () => `${process.version} ${sources} ${digestOf(['dist'])}\n`;
const isBuilt = () => existsSync(STAMP) && readFileSync(STAMP, 'utf8') === stamp();

// npm runs `prepare` within an install, and also for `npx metricat`, when a server may be running from dist.
if (process.env.npm_lifecycle_event !== 'prepare' && !isInstalled()) installAndBuild();
else if (!isBuilt()) build();
else process.exit();
writeFileSync(STAMP, stamp());
