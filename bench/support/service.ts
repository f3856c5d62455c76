import { ok, strictEqual } from 'node:assert';
import type { ChildProcess } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { type Build, WORKING_TREE } from './builds';
import { medianOf, timed } from './measure';
import { freeAddress, type Sandbox, until } from './sandbox';

const summary = z.object({ metrics: z.number() });

// The points are not checked one by one, which would take longer than to read them.
const pointsReply = z.object({
  series: z.array(
    z.object({ points: z.custom<(number | null)[][]>(Array.isArray), error: z.undefined().optional() }),
  ),
});

/** The real server, in a process of its own. */
export class Service {
  private constructor(
    readonly api: string,
    readonly child: ChildProcess,
  ) {}

  /** Resolves once it serves this many entries. */
  static async start(
    sandbox: Sandbox,
    args = ['--data-dir', sandbox.folder()],
    entries = 0,
    env: Record<string, string> = {},
    { main }: Build = WORKING_TREE,
  ): Promise<Service> {
    const address = await freeAddress();
    const service = new Service(
      `http://${address}/api/v1`,
      await sandbox.start(process.execPath, [main, 'serve', '--listen', address, ...args], { env }),
    );
    await service.serves(entries);
    return service;
  }

  async get(path: string): Promise<{ body: unknown; total: number }> {
    const reply = await fetch(this.api + path);
    strictEqual(reply.status, 200, path);
    return { body: await reply.json(), total: Number(reply.headers.get('x-total-records')) };
  }

  /** Fails unless the answer is a success. */
  async send(method: string, path: string, body?: object): Promise<Response> {
    const headers = { 'content-type': 'application/json' };
    const reply = await fetch(this.api + path, { method, headers, body: JSON.stringify(body) });
    const text = await reply.text();
    ok(reply.ok, `${method} ${path}: ${reply.status} ${text}`);
    return reply;
  }

  /** Gives the provider's path. */
  async create(provider: object): Promise<string> {
    const reply = await this.send('POST', '/providers', provider);
    return reply.headers.get('location')?.replace('/api/v1', '') ?? '';
  }

  /** Fails unless all could be read. */
  async points(
    period: [start: number, end: number],
    series: object[],
    { sample, consolidate }: { sample?: number; consolidate?: number } = {},
  ): Promise<{ points: (number | null)[][] }[]> {
    const [start_time, end_time] = period.map((seconds) => new Date(seconds * 1000).toISOString());
    const reply = await fetch(`${this.api}/series/points`, {
      method: 'POST',
      // As the back ends that it is compared with answer.
      headers: { 'content-type': 'application/json', 'accept-encoding': 'identity' },
      body: JSON.stringify({ start_time, end_time, sample, graph: { groups: [{ consolidate, series }] } }),
    });
    const answered = pointsReply.parse(await reply.json()).series;
    strictEqual(answered.length, series.length);
    return answered;
  }

  async refresh(provider: string): Promise<void> {
    const reply = await fetch(`${this.api}${provider}/refresh?wait=true`, { method: 'POST' });
    z.object({ state: z.literal('ok') }).parse(await reply.json());
  }

  /** With a rest before each, as between real refreshes. */
  medianRefreshTime(provider: string): Promise<number> {
    return medianOf(5, () => delay(1000).then(() => timed(() => this.refresh(provider))));
  }

  serves(entries: number): Promise<void> {
    return until(async () => summary.parse((await this.get('/catalog')).body).metrics === entries, 10);
  }

  /** Has the peak start again from what is resident now, and gives that. */
  resetPeakMemory(): number {
    writeFileSync(`/proc/${this.child.pid ?? 0}/clear_refs`, '5');
    return this.memory('VmRSS');
  }

  descriptors(): number {
    return readdirSync(`/proc/${this.child.pid ?? 0}/fd`).length;
  }

  /** In megabytes, from Linux: resident now, or at its peak. */
  memory(field: 'VmRSS' | 'VmHWM'): number {
    const status = readFileSync(`/proc/${this.child.pid ?? 0}/status`, 'utf8');
    return (Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
  }
}
