import { execFile } from 'node:child_process';
import { MAIN } from './service';

/** Runs the `metricat` command against a service. */
export function metricat(service, args, { env = {}, input = '', cwd = undefined } = {}) {
  return new Promise((resolve) => {
    const options = { cwd, env: { ...process.env, METRICAT_URL: service?.url, ...env } };
    const child = execFile(process.execPath, [MAIN, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => undefined).end(input);
  });
}
