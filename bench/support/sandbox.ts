import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';

const PATIENCE_MS = 300_000;

export async function freeAddress(): Promise<string> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const address = server.address();
  await once(server.close(), 'close');
  return `127.0.0.1:${typeof address === 'object' ? (address?.port ?? 0) : 0}`;
}

/** Asks until the answer is true. A failure counts as not yet. */
export async function until(isDone: () => Promise<boolean>, everyMs = 5): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  while (!(await isDone().catch(() => false))) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${isDone.toString()}`);
    await delay(everyMs);
  }
}

export const answers = (url: string) => until(async () => (await fetch(url)).ok, 50);

export async function stop(child: ChildProcess): Promise<void> {
  if (child.exitCode === null && child.signalCode === null && child.kill('SIGTERM'))
    await once(child, 'exit');
}

/** The folders and processes of one scenario. */
export class Sandbox {
  private readonly root = mkdtempSync(join(tmpdir(), 'metricat-bench-'));
  private readonly children: ChildProcess[] = [];

  folder(): string {
    return mkdtempSync(join(this.root, 'd'));
  }

  async start(command: string, args: string[], options: SpawnOptions = {}): Promise<ChildProcess> {
    const child = spawn(command, args, {
      stdio: 'ignore',
      ...options,
      env: { ...process.env, ...options.env },
    });
    await once(child, 'spawn');
    this.children.push(child);
    return child;
  }

  async close(): Promise<void> {
    for (const child of this.children.reverse()) await stop(child);
    rmSync(this.root, { recursive: true });
  }
}
