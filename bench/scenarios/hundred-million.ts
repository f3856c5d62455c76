import { deepStrictEqual, ok } from 'node:assert';
import { statSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { z } from 'zod';
import { keystrokesFor, timeKeystrokes } from '../support/keystrokes';
import { median, report, round, timed } from '../support/measure';
import { queriesFor, type Query } from '../support/queries';
import { type Sandbox, stop } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import { databaseIn, storedSnapshotBytes } from '../support/stored-snapshots';
import { findQuery, findsFor, suggestionQuery, suggestionsFor } from '../support/tree-queries';
import { ENTRIES_PER_HOST, kindAt, metricsOf, range, sourceOf } from '../support/workload';

const PROVIDERS = 10;
/** Few, since one answer can name every host. */
const ROUNDS = 11;
const PAGE = 20;

const status = z.object({ state: z.string(), error: z.string().nullable() });

const reportSeconds = (label: string, ms: number) => report.note(label, `${round(ms / 1000)} s`);

/** The first may have to build an index. */
const reportRounds = (label: string, times: number[]) =>
  report.note(label, `${round(median(times))} ms`, `the first took ${round(times[0] ?? NaN)} ms`);

/** Waits for as long as the server's own limits let a refresh run, and fails with the reason if one does. */
async function refreshesEnd(service: Service, providers: string[]): Promise<void> {
  for (const provider of providers) {
    const read = async () => status.parse((await service.get(`${provider}/status`)).body);
    while (['pending', 'refreshing'].includes((await read()).state)) await delay(100);
    deepStrictEqual(await read(), { state: 'ok', error: null });
  }
}

/** A server listens before it asks for the refreshes of its start, so a state of `ok` does not yet tell. */
async function refreshedAfter(service: Service, provider: string, time: number): Promise<void> {
  const attempt = z.object({ last_attempt: z.string() });
  while (Date.parse(attempt.parse((await service.get(`${provider}/status`)).body).last_attempt) < time)
    await delay(500);
  await refreshesEnd(service, [provider]);
}

async function timeRounds(label: string, service: Service, query: (round: number) => Query): Promise<void> {
  const times: number[] = [];
  for (const { path, expected } of range(ROUNDS).map(query)) {
    const start = performance.now();
    const answer = await service.get(path);
    times.push(performance.now() - start);
    deepStrictEqual(answer, expected(), path);
  }
  reportRounds(label, times);
}

/** Every hit starts with the first word, so all have one rank and come in order of name. */
function searchQuery(type: string, words: string[], names: string[], entries: number): Query {
  const hits = names.filter((name) => words.every((word) => name.includes(word))).sort();
  return {
    path: `/catalog/search?limit=${PAGE}&q=${words.join('+')}`,
    expected: () => ({
      body: hits.slice(0, PAGE).map((name) => ({ type, name, entries })),
      total: hits.length,
    }),
  };
}

async function timeQueries(service: Service, site: Site): Promise<void> {
  for (const [label, query] of Object.entries(queriesFor(site, PROVIDERS)))
    await timeRounds(label, service, query);

  const [sources, metrics] = [range(site.hosts).map(sourceOf), metricsOf(site.shape, 0)];
  await timeRounds('search for sources', service, (n) =>
    searchQuery('source', [`web${n + 1}`], sources, ENTRIES_PER_HOST),
  );
  await timeRounds('search for metrics', service, (n) =>
    searchQuery('metric', [`cpu-${n % 10}`, kindAt(n)], metrics, site.hosts),
  );
  reportRounds(
    "the console's four requests for a keystroke",
    await timeKeystrokes(service, keystrokesFor(site, PROVIDERS)),
  );

  for (const [label, find] of Object.entries(findsFor(site, PROVIDERS)))
    await timeRounds(`find ${label}`, service, (n) => findQuery(find(n)));
  for (const [label, suggestion] of Object.entries(suggestionsFor(site)))
    await timeRounds(`suggest ${label}`, service, (n) => suggestionQuery(suggestion(n)));
}

export async function hundredMillion(sandbox: Sandbox): Promise<void> {
  const millions = Number(process.env.MILLIONS ?? 100);
  ok(Number.isInteger(millions) && millions > 0, 'MILLIONS must be a whole number, 1 or more');
  report.heading(`${millions},000,000 series, fleet, over ${PROVIDERS} providers`);
  const site = await Site.start(sandbox, 'fleet', millions * MILLION, { isStreamed: true });
  const folder = sandbox.folder();
  const args = ['--data-dir', folder];
  const service = await Service.start(sandbox, args);

  const start = performance.now();
  const providers = await site.register(service, PROVIDERS);
  await refreshesEnd(service, providers);
  await service.serves(site.entries);
  reportSeconds('first refreshes', performance.now() - start);
  report.memory('peak', service.memory('VmHWM'));

  const refreshAll = async () => {
    for (const provider of providers) await service.send('POST', `${provider}/refresh`, {});
    await refreshesEnd(service, providers);
  };
  reportSeconds('second refreshes', await timed(refreshAll));
  await delay(2000);
  report.memory('resident 2 s later', service.memory('VmRSS'));
  report.memory('peak, over both', service.memory('VmHWM'));

  await timeQueries(service, site);
  report.memory('resident after these queries', service.memory('VmRSS'));
  await stop(service.child);
  report.memory('stored snapshots', (await storedSnapshotBytes(folder)) / 1e6);
  report.memory('the database file', statSync(databaseIn(folder)).size / 1e6);

  const [restart, stopped] = [performance.now(), Date.now()];
  const restarted = await Service.start(sandbox, args, site.entries);
  reportSeconds('restart, until all is served', performance.now() - restart);
  await Promise.all(providers.map((provider) => refreshedAfter(restarted, provider, stopped)));
  report.memory('peak, with the refreshes of that start', restarted.memory('VmHWM'));
}
