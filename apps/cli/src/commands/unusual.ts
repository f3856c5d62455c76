import { counted, formatCount } from '@metricat/base';
import {
  formatQuantity,
  keyOf,
  unitAsRate,
  unitOf,
  UNSCORED_REASONS,
  unscoredIn,
  unusual,
  unusualGroups,
} from '@metricat/replies';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { z } from 'zod';
import { Api, type Reply } from '../client/api';
import { detailsAround } from '../client/details';
import { EXIT } from '../failure';
import { clientCommand, type ClientOptions, examples, parseCount } from '../options';
import { numberCell, printTable } from '../output/table';
import { complain, printJson } from '../output/terminal';
import { clockIn, timeFor, zoneOption } from '../times';

const FILTERS = ['origin', 'source', 'metric', 'provider'] as const;
/** The options that the API takes as they are. */
const PASSED_ON = [...FILTERS, 'by', 'combine', 'train', 'offset', 'smooth', 'clip', 'limit'] as const;

type UnusualOptions = ClientOptions & { time?: string; tz?: string } & Partial<
    Record<(typeof PASSED_ON)[number], string | number>
  >;

/** Without a unit, the API would take it for a number of results to skip. */
function parseSpan(text: string): string {
  if (!/^\d.*[a-z]$/.test(text)) throw new InvalidArgumentError('It must be a span with a unit, such as 5m.');
  return text;
}

async function parametersOf(words: string[], options: UnusualOptions): Promise<object> {
  return {
    ...Object.fromEntries(PASSED_ON.map((name) => [name, options[name]])),
    search: words.join(' ') || undefined,
    time: options.time === undefined ? undefined : await timeFor('--time', options.time, clockIn(options.tz)),
  };
}

/** A counter is scored as a rate, so that is the unit of its figures. */
async function withUnits(api: Api, rows: z.output<typeof unusual>) {
  const known = new Map((await detailsAround(api, rows)).map((entry) => [keyOf(entry), entry]));
  return rows.map((row) => {
    const entry = known.get(keyOf(row));
    return { ...row, path: entry?.path ?? null, unit: unitAsRate(entry ?? {}) };
  });
}

const scoreCell = (score: number) => numberCell(score.toFixed(2));

function printEntries(rows: Awaited<ReturnType<typeof withUnits>>): void {
  printTable(
    ['Z', 'NOW', 'MEAN', 'STDDEV', 'ORIGIN', 'SOURCE', 'METRIC'],
    rows.map(({ z, value, mean, stddev, origin, source, metric, unit: word }) => {
      const unit = unitOf(word);
      const figures = [value, mean, stddev].map((figure) => numberCell(formatQuantity(figure, unit)));
      return [
        scoreCell(z),
        ...figures,
        origin,
        source,
        unit.caption ? `${metric} (${unit.caption})` : metric,
      ];
    }),
  );
}

function printGroups(groups: z.output<typeof unusualGroups>, by: string): void {
  printTable(
    ['Z', by.toUpperCase(), 'ENTRIES', 'TOP Z', 'TOP ENTRY'],
    groups.map(({ z, name, entries, top }) => [
      scoreCell(z),
      name,
      entries,
      scoreCell(top.z),
      `${by === 'source' ? top.origin : top.source} ${top.metric}`,
    ]),
  );
}

/** Prints the results, and then all that they leave out. */
function report<T>(reply: Reply<unknown>, results: T[], printRows: (rows: T[]) => void, json = false): void {
  const { total, notices } = reply;
  const unscored = unscoredIn(reply.notices.unscored);
  if (json) printJson({ results, total, unscored });
  else if (results.length > 0) printRows(results);

  const lacks = Object.entries(unscored).filter(([, count]) => count > 0);
  const lacking = lacks.reduce((sum, [, count]) => sum + count, 0);
  const causes = lacks.map(
    ([reason, count]) => `${formatCount(count)} ${UNSCORED_REASONS[reason] ?? reason}`,
  );
  if (total > results.length)
    complain(`these are the first ${results.length} of ${formatCount(total)}; --limit 0 gives all`);
  if (lacking > 0)
    complain(`${counted(lacking, 'entry has', 'entries have')} no score: ${causes.join(', ')}`);
  else if (total === 0) complain('no entry matches');
  if (notices.partial) complain(notices.partial);
  if (notices.warning) complain(`warning: ${notices.warning}`);
  if (total === 0 || unscored.unreadable) process.exitCode = EXIT.failed;
}

async function rank(words: string[], options: UnusualOptions): Promise<void> {
  const api = new Api(options);
  const request = { url: 'series/unusual', params: await parametersOf(words, options) };
  if (options.by) {
    const reply = await api.request(request, unusualGroups);
    report(reply, reply.body, (groups) => printGroups(groups, String(options.by)), options.json);
  } else {
    const reply = await api.request(request, unusual);
    report(reply, await withUnits(api, reply.body), printEntries, options.json);
  }
}

export function addUnusual(program: Command): void {
  const command = clientCommand(
    program,
    'unusual [words...]',
    'rank entries by how far they are from their own history',
  );
  for (const field of FILTERS)
    command.option(`--${field} <filter>`, `only this ${field}: a name, glob:..., regexp:... or simple:...`);
  command
    .addOption(new Option('--by <group>', 'rank groups of entries').choices(['source', 'prefix']))
    .addOption(new Option('--combine <how>', "a group's score; mean by default").choices(['mean', 'absmax']))
    .option('--time <time>', 'the moment to judge, such as -2h or 2026-01-31T03:00; now by default')
    .addOption(zoneOption())
    .option('--train <span>', 'the length of the history; 4h by default', parseSpan)
    .option('--offset <span>', 'how long before --time the history ends; 5m by default', parseSpan)
    .option('--smooth <count>', 'how many of the latest values are averaged; 15 by default', parseCount)
    .option('--clip <deviations>', 'the most that one value counts for; 10 by default')
    .option('--limit <count>', 'the most to show; 0 for all', parseCount, 20)
    .addHelpText(
      'after',
      examples('unusual web1', 'unusual --source web1 --by prefix', 'unusual disk --time -2h --train 1d'),
    )
    .action(rank);
}
