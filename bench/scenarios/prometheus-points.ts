import { ok, strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { median, report, timed } from '../support/measure';
import { answers, freeAddress, type Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { range } from '../support/workload';

const SERIES = 100;
const [INTERVAL, HOUR, WEEK] = [15, 3600, 7 * 86_400];
const SAMPLE = 400;
const TARGET = 1.5;
const WARM_UPS = 3;

const ourReply = z.object({
  series: z.array(z.object({ points: z.array(z.tuple([z.number(), z.number()])) })),
});
const bareReply = z.object({
  data: z.object({ result: z.array(z.object({ values: z.array(z.tuple([z.number(), z.string()])) })) }),
});

const hostOf = (n: number) => `host${String(n).padStart(3, '0')}`;

/** With a little more than a week of samples before `end`. Gives the URL. */
async function startPrometheus(sandbox: Sandbox, end: number): Promise<string> {
  const cwd = sandbox.folder();
  const first = end - WEEK - HOUR + 7;
  for (const host of range(SERIES)) {
    const lines = range((WEEK + HOUR) / INTERVAL).map(
      (n) =>
        `load{instance="${hostOf(host)}",job="node"} ${((n * 37 + host * 101) % 1009) / 100} ${first + n * INTERVAL}\n`,
    );
    appendFileSync(join(cwd, 'samples'), lines.join(''));
  }
  appendFileSync(join(cwd, 'samples'), '# EOF\n');
  writeFileSync(join(cwd, 'config'), '{}');
  const backfill = 'tsdb create-blocks-from --max-block-duration=200h openmetrics samples data';
  execFileSync('promtool', backfill.split(' '), { cwd });

  const address = await freeAddress();
  const flags = ['--config.file=config', '--storage.tsdb.path=data', `--web.listen-address=${address}`];
  await sandbox.start('prometheus', flags, { cwd });
  await answers(`http://${address}/-/ready`);
  return `http://${address}`;
}

/** Both replies come compressed, as they do for a browser. */
async function fetchJson(url: string, options?: RequestInit): Promise<unknown> {
  return JSON.parse(await (await fetch(url, options)).text());
}

function checkAgreement(ours: unknown, bare: unknown, length: number): void {
  const { series } = ourReply.parse(ours);
  const { result } = bareReply.parse(bare).data;
  strictEqual(result.length, SERIES);
  for (const [n, { values }] of result.entries()) {
    const points = series[n]?.points ?? [];
    ok(points.length === length && values.length === length, `series ${n} has ${points.length} points`);
    ok(
      points.every(([, value], i) => Math.abs(value - Number(values[i]?.[1])) < 1e-9),
      `series ${n} differs from what Prometheus gives`,
    );
  }
}

export async function prometheusPoints(sandbox: Sandbox): Promise<void> {
  report.heading(`Points of ${SERIES} Prometheus series, with a sample every ${INTERVAL} s`);
  const end = Math.floor(Date.now() / 1000 / HOUR) * HOUR;
  const url = await startPrometheus(sandbox, end);
  const service = await Service.start(sandbox);
  await service.create({ name: 'p', connector: 'prometheus', settings: { url } });
  await service.serves(SERIES);

  const series = range(SERIES).map((n) => ({ origin: 'p', source: hostOf(n), metric: 'load{job="node"}' }));
  const timeOf = (seconds: number) => new Date(seconds * 1000).toISOString();
  const step = WEEK / SAMPLE;
  const cases = [
    {
      label: 'an hour, as stored',
      seconds: HOUR,
      length: HOUR / INTERVAL,
      rounds: 41,
      bare: `query?query=load[1h]&time=${end}`,
    },
    {
      label: `a week, as ${SAMPLE} averages`,
      seconds: WEEK,
      length: SAMPLE,
      rounds: 11,
      bare: `query_range?query=avg_over_time(load[${step * 1000 - 1}ms])&start=${end - WEEK + step - 0.001}&end=${end}&step=${step}`,
    },
  ];

  for (const { label, seconds, length, rounds, bare } of cases) {
    const request = {
      start_time: timeOf(end - seconds),
      end_time: timeOf(end),
      sample: SAMPLE,
      graph: { groups: [{ series }] },
    };
    const post = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(request),
    };
    const times = { ours: new Array<number>(), bare: new Array<number>() };
    const replies: Record<string, unknown> = {};
    for (let round = 0; round < WARM_UPS + rounds; round++) {
      times.ours.push(
        await timed(async () => (replies.ours = await fetchJson(`${service.api}/series/points`, post))),
      );
      times.bare.push(await timed(async () => (replies.bare = await fetchJson(`${url}/api/v1/${bare}`))));
      checkAgreement(replies.ours, replies.bare, length);
    }
    const yardstick = { name: 'the bare query', ms: median(times.bare.slice(WARM_UPS)) };
    report.time(label, median(times.ours.slice(WARM_UPS)), yardstick, TARGET);
  }
}
