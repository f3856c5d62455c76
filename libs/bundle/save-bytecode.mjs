import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import process from 'node:process';
import { fileURLToPath } from 'node:url';

const REHEARSAL = fileURLToPath(new URL('rehearsal.cjs', import.meta.url));

/**
 * V8 compiles a function when it is first called, so the bundle is run: in an empty folder, with none of the user's
 * settings. A server is stopped once it listens.
 */
export async function saveBytecode(bundle, args = []) {
  const folder = mkdtempSync(join(tmpdir(), 'metricat-'));
  const child = spawn(process.execPath, [REHEARSAL, ...args], {
    cwd: folder,
    timeout: 120_000,
    env: { BUNDLE: bundle, LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  child.stdout.on('data', (log) => log.includes('"listening"') && child.kill());
  const [code] = await once(child, 'close');
  rmSync(folder, { recursive: true });
  // The cache is written on any exit once the bundle has loaded.
  if (!existsSync(`${bundle}.cache`)) throw new Error(`${bundle} cannot be loaded`);
  if (code !== 0)
    process.stderr.write(`${bundle} failed to run during the build, so it will start more slowly.\n`);
}
