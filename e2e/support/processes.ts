import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeEach, vi } from 'vitest';

const endOfFile = [];
let endOfTest;

async function runAll(cleanUps) {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
}

beforeEach(() => void (endOfTest = []));
afterEach(() => runAll(endOfTest).finally(() => (endOfTest = undefined)));
afterAll(() => runAll(endOfFile));

/** What a test starts ends with that test; what a `beforeAll` starts, with the file. */
export const cleanUpLater = (cleanUp) => (endOfTest ?? endOfFile).push(cleanUp);

export const waitFor = (condition) => vi.waitFor(condition, { timeout: 60_000, interval: 25 });

export function temporaryFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'metricat-'));
  cleanUpLater(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export function startProcess(command, args, options = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...options.env } });
  const started = {
    pid: child.pid,
    output: '',
    hasEnded: false,
    /** The exit code. */
    ended: new Promise((resolve) => {
      child.on('error', (error) => resolve((started.output += error.message)));
      child.on('close', resolve);
    }).finally(() => (started.hasEnded = true)),
    signal: (name) => child.kill(name),
    stop(signal = 'SIGKILL') {
      child.kill(signal);
      return started.ended;
    },
    /** Waits until `probe` stops throwing, and fails at once if the process ends. */
    async ready(probe) {
      const result = await waitFor(() => started.hasEnded || probe());
      if (started.hasEnded) throw new Error(`${command} ended:\n${started.output}`);
      return result;
    },
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (started.output += chunk));
  cleanUpLater(() => started.stop(options.stopWith));
  return started;
}
