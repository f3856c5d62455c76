import { ok, strictEqual } from 'node:assert';
import { z } from 'zod';
import { startInfluxdb } from '../support/influxdb';
import { median, report, timed } from '../support/measure';
import type { Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { minuteValue, range, sourceOf } from '../support/workload';

const SERIES = 100;
const SPACING = 10;
const DAYS = 2;
const SAMPLE = 400;
const END = Date.UTC(2024, 0, 5) / 1000;
const WARM_UPS = 5;

const answer = z.object({
  results: z.tuple([
    z.object({
      series: z
        .array(z.object({ tags: z.object({ host: z.string() }), values: z.array(z.array(z.number())) }))
        .length(SERIES),
    }),
  ]),
});

export async function influxdbPoints(sandbox: Sandbox): Promise<void> {
  report.heading(`${SERIES} InfluxDB series, with a point every ${SPACING} s`);
  const { url, write } = await startInfluxdb(sandbox);
  const hosts = range(SERIES).map(sourceOf);
  const slots = range((DAYS * 86_400) / SPACING);
  for (const [n, host] of hosts.entries())
    await write(
      slots.map((slot) => `cpu,host=${host} user=${minuteValue(slot + n)} ${END - slot * SPACING - 1}`),
    );

  const service = await Service.start(sandbox);
  const mapping = { source: ['column:host'], metric: ['name'] };
  await service.create({ name: 'p', connector: 'influxdb', settings: { url, database: 'bench', mapping } });
  await service.serves(SERIES);
  const entries = hosts.map((source) => ({ origin: 'p', source, metric: 'cpu.user' }));

  async function compare(label: string, seconds: number, selected: string, grouping: string): Promise<void> {
    const start = END - seconds;
    const q = `SELECT ${selected} FROM cpu WHERE time >= ${start}s AND time < ${END}s GROUP BY ${grouping}`;
    const query = async (): Promise<unknown> =>
      JSON.parse(
        await (
          await fetch(`${url}/query?${new URLSearchParams({ db: 'bench', epoch: 's', q }).toString()}`)
        ).text(),
      );
    const read = () => service.points([start, END], entries, { sample: SAMPLE });

    const ours = await read();
    for (const { tags, values } of answer.parse(await query()).results[0].series) {
      const points = ours[hosts.indexOf(tags.host)]?.points ?? [];
      strictEqual(points.length, values.length);
      for (const [n, [time, value = NaN]] of values.entries())
        ok(points[n]?.[0] === time && Math.abs((points[n]?.[1] ?? NaN) - value) < 1e-9);
    }
    const rounds = [];
    for (const round of range(WARM_UPS + 15))
      rounds[round] = { theirs: await timed(query), ours: await timed(read) };
    const warm = rounds.slice(WARM_UPS);
    const bare = { name: 'the bare query', ms: median(warm.map(({ theirs }) => theirs)) };
    report.time(label, median(warm.map(({ ours }) => ours)), bare, 1.5);
  }

  await compare('an hour, as stored', 3600, '"user"', '*');
  const step = (DAYS * 86_400) / SAMPLE;
  await compare(
    `${DAYS} days, in ${SAMPLE} averages`,
    DAYS * 86_400,
    'mean("user")',
    `time(${step}s, ${END % step}s), *`,
  );
}
