import { counted } from '@metricat/base';
import { csvLines } from '@metricat/replies';
import { type Command, Option } from 'commander';
import { Api } from '../client/api';
import { render, type Rendered } from '../client/render';
import { EXIT, Failure } from '../failure';
import { clientCommand, type ClientOptions, examples } from '../options';
import { seriesLines } from '../output/series-table';
import { complain, plain, printJson, printLines } from '../output/terminal';
import { type Clock, clockIn, timeFor, zoneOption } from '../times';

interface QueryOptions extends ClientOptions {
  from?: string;
  until: string;
  tz?: string;
  csv?: boolean;
  partial?: boolean;
}

const DEFAULT_SPAN = '-1h';

/** Every target gets the same present, and so the same period. */
async function periodOf(options: QueryOptions, clock: Clock): Promise<Record<string, string>> {
  const until = await timeFor('--until', options.until, clock);
  if (options.from === undefined) return { now: until, from: DEFAULT_SPAN, until: 'now' };
  const from = await timeFor('--from', options.from, clock);
  // Graphite would swap them. Eight digits are a date.
  if ([from, until].every((time) => /^\d{9,}$/.test(time)) && Number(from) >= Number(until))
    throw new Failure('--from must be before --until', EXIT.invalid);
  return { now: String(clock.now), from, until };
}

async function withSummaries(all: Rendered[]) {
  // Loaded here, so that other commands start without it.
  const { summarize } = await import('../../../../libs/series/src/summary.js');
  return all.map(({ points, ...series }) => {
    const values = Float64Array.from(points, ([, value]) => value ?? NaN);
    return { ...series, summary: summarize(values, []), points };
  });
}

function* escaped(lines: Iterable<string>): Generator<string> {
  for (const line of lines) yield plain(line);
}

function pointOutCounters(target: string, series: Rendered[]): void {
  const count = series.filter(({ kind }) => kind === 'counter').length;
  const counters = counted(count, 'series is a counter', 'series are counters');
  if (count > 0) complain(`${counters}; for rates, query perSecond(${target})`);
}

async function query(targets: string[], options: QueryOptions): Promise<void> {
  const api = new Api(options);
  const clock = clockIn(options.tz);
  const form = {
    ...(await periodOf(options, clock)),
    tz: clock.zone,
    partial: String(options.partial ?? false),
  };
  // One request for each, since a reply does not say which target gave a series.
  const results = [];
  for (const target of targets) results.push({ target, series: await render(api, target, form) });
  const all = results.flatMap(({ series }) => series);
  if (results.some(({ series }) => series.length === 0)) process.exitCode = EXIT.failed;

  if (options.csv) await printLines(process.stdout.isTTY ? escaped(csvLines(all)) : csvLines(all));
  else if (options.json) printJson(await withSummaries(all));
  else if (all.length > 0) {
    await printLines(seriesLines(await withSummaries(all), clock.zone));
    for (const { target, series } of results) pointOutCounters(target, series);
  }
}

export function addQuery(program: Command): void {
  clientCommand(
    program,
    'query <targets...>',
    'show a sparkline and statistics for the series of Graphite targets',
  )
    .option('--from <time>', 'such as -6h, 2026-01-31T12:00 or yesterday; by default, an hour before --until')
    .option('--until <time>', 'the end of the period', 'now')
    .addOption(zoneOption())
    .addOption(new Option('--csv', 'print every point as CSV').conflicts('json'))
    .option('--partial', 'leave out the series that cannot be read, and warn')
    .addHelpText(
      'after',
      examples(
        "query 'collectd.*.load.load.shortterm' --from -6h",
        "query 'perSecond(prom.web1.node_network_receive_bytes_total.**)'",
        "query 'collectd.web1.**' --from 2026-01-31 --until 2026-02-01 --csv",
      ),
    )
    .action(query);
}
