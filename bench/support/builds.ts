import { execFileSync, spawnSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';

const ROOT = join(__dirname, '../../..');
const CACHE = join(ROOT, 'var/bench');
const MAIN = 'dist/apps/cli/src/main.js';
const ADDONS = ['re2', 'sqlite3'];

/** A metricat that can be run. */
export interface Build {
  name: string;
  main: string;
}

export const WORKING_TREE: Build = { name: 'the working tree', main: join(ROOT, MAIN) };

const lockfile = z.object({
  packages: z.record(
    z.string(),
    z.object({ version: z.string().optional(), optional: z.boolean().optional() }),
  ),
});

type Packages = z.output<typeof lockfile>['packages'];

const packagesIn = (text: string): Packages => lockfile.parse(JSON.parse(text)).packages;

const git = (...args: string[]): string =>
  execFileSync('git', args, { cwd: ROOT, encoding: 'utf8', stdio: 'pipe', maxBuffer: Infinity }).trim();

function hashOf(commit: string): string {
  const args = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${commit}^{commit}`];
  const { status, stdout } = spawnSync('git', args, { cwd: ROOT, encoding: 'utf8' });
  if (status === 0) return stdout.trim();
  if (status !== 1) throw new Error(`building ${commit} needs git, and a clone of the repository`);
  throw new Error(
    git('rev-parse', '--is-shallow-repository') === 'true'
      ? `this clone is shallow, and lacks ${commit}: run "git fetch --unshallow", or name another --baseline`
      : `this clone has no commit ${commit}: name another --baseline`,
  );
}

function npm(folder: string, ...args: string[]): void {
  const env = { JOBS: 'max', ...process.env };
  execFileSync('npm', args, { cwd: folder, env, stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Only an addon of another version than the working tree's is compiled. */
function install(folder: string, isInstalled: (path: string) => boolean): void {
  npm(folder, 'ci', '--include=dev', '--ignore-scripts');
  for (const addon of ADDONS) {
    const binary = `node_modules/${addon}/build`;
    if (isInstalled(`node_modules/${addon}`))
      cpSync(join(ROOT, binary), join(folder, binary), { recursive: true });
    else npm(folder, 'rebuild', addon);
  }
}

/** Builds a commit with the packages of its own lockfile, unless an earlier run has. */
export function buildOf(commit: string): Build {
  const hash = hashOf(commit);
  const name = hash.slice(0, 7);
  const wanted = packagesIn(git('show', `${hash}:package-lock.json`));
  const installed = packagesIn(readFileSync(join(ROOT, 'node_modules/.package-lock.json'), 'utf8'));
  const isInstalled = (path: string) => installed[path]?.version === wanted[path]?.version;
  const canShare = Object.entries(wanted).every(
    ([path, { optional }]) => path === '' || isInstalled(path) || (optional && !(path in installed)),
  );
  // Packages of its own include addons, which suit one version of Node.
  const folder = join(CACHE, canShare ? hash : `${hash}-node${process.versions.modules}`);

  if (!existsSync(folder)) {
    console.log(`\nBuilding ${name} in ${CACHE}, once`);
    mkdirSync(CACHE, { recursive: true });
    // Renamed when it is whole, so that an interrupted build is never run.
    const draft = mkdtempSync(join(CACHE, 'draft-'));
    try {
      git('archive', '--output', join(draft, 'source.tar'), hash);
      execFileSync('tar', ['-xf', 'source.tar'], { cwd: draft });
      rmSync(join(draft, 'source.tar'));
      if (canShare) symlinkSync('../../../node_modules', join(draft, 'node_modules'));
      else install(draft, isInstalled);
      npm(draft, 'run', 'build');
      renameSync(draft, folder);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  return { name, main: join(folder, MAIN) };
}
