import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Sets Debian's graphite-web up in a folder, and gives the environment for `graphite-manage`. The tests use it too. */
export function prepareGraphiteWeb(folder: string, more: Record<string, unknown> = {}): NodeJS.ProcessEnv {
  const settings = {
    SECRET_KEY: 'for tests',
    TIME_ZONE: 'UTC',
    STORAGE_DIR: folder,
    CONF_DIR: folder,
    LOG_DIR: folder,
    WHISPER_DIR: join(folder, 'whisper'),
    CARBONLINK_HOSTS: [],
    DATABASES: { default: { NAME: join(folder, 'graphite.db'), ENGINE: 'django.db.backends.sqlite3' } },
    ...more,
  };
  const lines = Object.entries(settings).map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`);
  writeFileSync(join(folder, 'test_settings.py'), lines.join(''));
  const env = { ...process.env, PYTHONPATH: folder, GRAPHITE_SETTINGS_MODULE: 'test_settings' };
  execFileSync('graphite-manage', ['migrate', '--run-syncdb'], { env, stdio: 'pipe' });
  return env;
}
