import { strictEqual } from 'node:assert';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { median, report, timed } from '../support/measure';
import { answers, freeAddress, type Sandbox, stop } from '../support/sandbox';
import { Service } from '../support/service';
import { minuteValue, range } from '../support/workload';

const SERIES = 150;
const SERIES_PER_REPLY = 50;
const MINUTES = 30 * 1440;
const FIRST_MINUTE = 29_000_000;
const MAX = 4;

async function floor(url: string): Promise<void> {
  const replies = range(SERIES / SERIES_PER_REPLY).map(async (batch) => {
    const [from, until] = [String(FIRST_MINUTE * 60), String((FIRST_MINUTE + MINUTES) * 60)];
    const body = new URLSearchParams({ format: 'json', from, until });
    for (const n of range(SERIES_PER_REPLY))
      body.append('target', `host${batch * SERIES_PER_REPLY + n}.load`);
    const series: unknown = JSON.parse(await (await fetch(`${url}/render`, { method: 'POST', body })).text());
    strictEqual(Array.isArray(series) && series.length, SERIES_PER_REPLY);
  });
  await Promise.all(replies);
}

/** Reads with different shifts are not shared. */
async function read(service: Service, count: number, shift = 0): Promise<void> {
  const first = FIRST_MINUTE + shift;
  const entries = range(count).map((n) => ({ origin: 'graphite', source: `host${n}`, metric: 'load' }));
  const series = await service.points([first * 60, (first + MINUTES) * 60], entries, { consolidate: MAX });
  const expected = Math.max(...range(MINUTES / 400).map((n) => minuteValue(first + n)));
  for (const { points } of series) strictEqual(points.length === 400 && points[0]?.[1], expected);
}

async function slowestDuring(service: Service, work: Promise<void>): Promise<number> {
  const state = { isOver: false, slowest: 0 };
  const ended = work.finally(() => (state.isOver = true));
  while (!state.isOver) {
    state.slowest = Math.max(state.slowest, await timed(() => service.get('/catalog/metrics')));
    await delay(2);
  }
  await ended;
  return state.slowest;
}

export async function graphitePoints(sandbox: Sandbox): Promise<void> {
  report.heading(`${SERIES} Graphite series, 30 days of minutes`);
  const url = `http://${await freeAddress()}`;
  const script = join(__dirname, '../support/render-process.js');
  await sandbox.start(process.execPath, [script, new URL(url).port, String(10 * SERIES)]);
  await answers(url);

  const args = ['--data-dir', sandbox.folder()];
  const env = { METRICAT_LIMITS_POINTS_SERIES: String(10 * SERIES) };
  let service = await Service.start(sandbox, args);
  const settings = { url, pattern: String.raw`^(?P<source>[^.]+)\.(?P<metric>.+)$` };
  await service.create({ name: 'graphite', connector: 'graphite', settings });
  await service.serves(10 * SERIES);

  for (const [label, reads, limit] of [
    ['one read', 1, 150],
    ['eight reads at once', 8, 400],
  ] as const) {
    // A new process, so that memory which an earlier read has left is not counted as idle.
    await stop(service.child);
    service = await Service.start(sandbox, args, 10 * SERIES, env);
    await delay(3000);
    const idle = service.resetPeakMemory();
    await Promise.all(range(reads).map((shift) => read(service, SERIES, shift)));
    report.memory(`peak above idle, ${label}`, service.memory('VmHWM') - idle, limit);
  }

  const times = {
    floor: new Array<number>(),
    ours: new Array<number>(),
    slowest: new Array<number>(),
    tenfold: new Array<number>(),
  };
  for (let round = 0; round < 5; round++)
    times.slowest.push(await slowestDuring(service, read(service, SERIES)));
  for (let round = 0; round < 5; round++) {
    times.ours.push(await timed(() => read(service, SERIES)));
    if (round % 2 === 0) times.tenfold.push(await timed(() => read(service, 10 * SERIES)));
    times.floor.push(await timed(() => floor(url)));
  }
  const bare = { name: 'floor', ms: median(times.floor) };
  report.time('read', median(times.ours), bare, 1.5);
  report.time('slowest small request meanwhile', median(times.slowest), bare, 0.05);
  report.time(
    'ten times the series',
    median(times.tenfold),
    { name: `${SERIES} series`, ms: median(times.ours) },
    11,
  );
}
