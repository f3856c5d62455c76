import { ok, strictEqual } from 'node:assert';
import { z } from 'zod';
import { prepareGraphiteWeb } from '../support/graphite-web';
import { median, report, timed } from '../support/measure';
import { RRD_END, rrdProvider, writeRrdDay } from '../support/rrd-day';
import { answers, freeAddress, type Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { range } from '../support/workload';

const FILES = 500;
const ROUNDS = 7;
const WARM_UP_ROUNDS = 10;
const TIMES_FASTER = 10;

const TARGETS: Record<string, (path: string, hostNode: number) => string> = {
  sumSeries: (path) => `sumSeries(${path})`,
  movingAverage: (path) => `movingAverage(${path},"10min")`,
  groupByNode: (path, hostNode) => `groupByNode(${path},${hostNode},"sum")`,
};

const rendered = z.array(z.object({ datapoints: z.array(z.tuple([z.number().nullable(), z.number()])) }));

/** The time is that of the bytes; they are parsed only for the check. */
async function render(url: string, target: string): Promise<Buffer> {
  const [from, until] = [String(RRD_END - 86_400), String(RRD_END - 1)];
  const body = new URLSearchParams({ target, from, until, format: 'json', noCache: '1' });
  const reply = await fetch(`${url}/render`, {
    method: 'POST',
    body,
    headers: { 'accept-encoding': 'identity' },
  });
  strictEqual(reply.status, 200);
  return Buffer.from(await reply.arrayBuffer());
}

function valuesAtNoon(reply: Buffer): number[] {
  const series = rendered.parse(JSON.parse(reply.toString()));
  return series.map(({ datapoints }) => datapoints.find(([, time]) => time === RRD_END - 43_200)?.[0] ?? NaN);
}

export async function graphiteFunctions(sandbox: Sandbox): Promise<void> {
  report.heading(`Graphite's functions over a day of ${FILES} RRD files, beside graphite-web`);
  const path = sandbox.folder();
  writeRrdDay(path, FILES);
  const service = await Service.start(sandbox);
  await service.create(rrdProvider(path));
  await service.serves(FILES);
  const address = await freeAddress();
  const env = prepareGraphiteWeb(sandbox.folder(), { RRD_DIR: path, FETCH_TIMEOUT: 120 });
  await sandbox.start('graphite-manage', ['runserver', '--noreload', address], { env });
  await answers(`http://${address}/metrics/find?query=*`);

  for (const [name, targetFor] of Object.entries(TARGETS)) {
    const ours = () => render(new URL('/graphite', service.api).href, targetFor('rrd.*.*.value.average', 1));
    const theirs = () => render(`http://${address}`, targetFor('*.*.value', 0));
    const [own, reference] = [valuesAtNoon(await ours()), valuesAtNoon(await theirs())];
    ok(own.length > 0 && own.length === reference.length, name);
    ok(
      own.every((value, n) => Math.abs(value - (reference[n] ?? NaN)) < 1e-6),
      name,
    );

    for (let round = 0; round < WARM_UP_ROUNDS; round++) await ours();
    const rounds = [];
    for (const round of range(ROUNDS))
      rounds[round] = { theirs: await timed(theirs), ours: await timed(ours) };
    const yardstick = { name: 'graphite-web', ms: median(rounds.map((round) => round.theirs)) };
    report.time(name, median(rounds.map((round) => round.ours)), yardstick, 1 / TIMES_FASTER);
  }
}
