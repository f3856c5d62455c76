import { ok, strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { z } from 'zod';
import { median, report, timed } from '../support/measure';
import { RRD_END, rrdProvider, writeRrdDay } from '../support/rrd-day';
import type { Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { range } from '../support/workload';

const FILES = 500;
const SAMPLE = 360;
const START = RRD_END - 86_400;

const exported = z.object({ data: z.array(z.unknown()).length(SAMPLE) });

export async function rrdPoints(sandbox: Sandbox): Promise<void> {
  report.heading(`${FILES} RRD series, a day of minutes in ${SAMPLE} points`);
  const path = sandbox.folder();
  const files = writeRrdDay(path, FILES);
  const service = await Service.start(sandbox);
  await service.create(rrdProvider(path));
  await service.serves(FILES);

  const definitions = files.flatMap(({ file }, n) => [`DEF:v${n}=${file}:value:AVERAGE`, `XPORT:v${n}`]);
  const args = ['xport', '--json', '-s', START, '-e', RRD_END, '--step', 86_400 / SAMPLE, ...definitions].map(
    String,
  );
  const xport = (): unknown =>
    JSON.parse(execFileSync('rrdtool', args, { cwd: path, encoding: 'utf8', maxBuffer: 2 ** 28 }));
  const read = () =>
    service.points(
      [START, RRD_END],
      files.map(({ entry }) => entry),
      { sample: SAMPLE },
    );

  const lastRow = z.array(z.number()).parse(exported.parse(xport()).data.at(-1));
  for (const [n, { points }] of (await read()).entries()) {
    strictEqual(points.length, SAMPLE);
    ok(Math.abs((points.at(-1)?.[1] ?? NaN) - (lastRow[n] ?? NaN)) < 1e-6);
  }
  const rounds = [];
  for (const round of range(15)) rounds[round] = { theirs: await timed(xport), ours: await timed(read) };
  const bare = { name: 'rrdtool xport', ms: median(rounds.map(({ theirs }) => theirs)) };
  report.time('read', median(rounds.map(({ ours }) => ours)), bare, 1.5);
}
