import { setTimeout as delay } from 'node:timers/promises';
import { type Build, buildOf, WORKING_TREE } from '../support/builds';
import { firstRefresh } from '../support/first-refresh';
import { keystrokesFor, timeKeystrokes } from '../support/keystrokes';
import { median, report } from '../support/measure';
import { type Holder, timeChanges, wholeMergeTime } from '../support/one-change';
import { checkCatalog, queriesFor } from '../support/queries';
import { type Sandbox, stop } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import { ENTRIES_PER_HOST, originOf, providerFor, range, type Shape } from '../support/workload';

const PROVIDERS = 100;

/** As shares of the baseline's figures. */
const TARGETS = {
  fleet: { refresh: 1 / 1.5, resident: 180 / 280, keystroke: undefined },
  unique: { refresh: 1 / 2, resident: 230 / 320, keystroke: 1 / 3 },
};

export interface Contest {
  /** The commit that the working tree is held against. */
  baseline: string;
  turns: number;
}

type Figures = Record<'refresh' | 'resident' | 'keystroke', number>;

function mediansOf(turns: Figures[]): Figures {
  const of = (figure: keyof Figures) => median(turns.map((turn) => turn[figure]));
  return { refresh: of('refresh'), resident: of('resident'), keystroke: of('keystroke') };
}

/** Gives a way to measure any build, each time in a new process with a new database. */
function turnOn(sandbox: Sandbox, site: Site): (build: Build, turn: number) => Promise<Figures> {
  const [queries, keystrokes] = [queriesFor(site), keystrokesFor(site)];
  return async (build, turn) => {
    const { service, provider, ms } = await firstRefresh(sandbox, site, { build });
    await service.refresh(provider);
    await delay(2000);
    const resident = service.memory('VmRSS');
    const keystroke = median(await timeKeystrokes(service, keystrokes));
    await checkCatalog(service, queries, turn);
    await stop(service.child);
    return { refresh: ms, resident, keystroke };
  };
}

/**
 * Fetching, building and storing the provider's own snapshot is no part of a merge. So the same change is also made
 * on a server that has only that provider, and what counts is how much longer it takes beside the others.
 */
async function oneChange(sandbox: Sandbox, site: Site, crowded: Holder & { folder: string }): Promise<void> {
  const hosts = site.hosts / PROVIDERS;
  const service = await Service.start(sandbox);
  const provider = await service.create(providerFor(originOf(0), site.url(0, hosts)));
  await service.serves(hosts * ENTRIES_PER_HOST);
  const times = await timeChanges(site, crowded, { service, provider });
  await stop(crowded.service.child);

  const [ms, aloneMs] = [median(times.crowded), median(times.alone)];
  const merge = { name: 'a whole merge', ms: await wholeMergeTime(site, crowded.folder) };
  report.time('one of them changes, until it is served', ms, { name: 'with no others', ms: aloneMs });
  // A fleet's whole merge takes less time than two requests differ by.
  const target = site.shape === 'unique' ? 0.1 : undefined;
  report.time('what the other 99 add to that', Math.max(ms - aloneMs, 0), merge, target);
}

export async function versus(sandbox: Sandbox, shape: Shape, contest: Contest): Promise<void> {
  const baseline = buildOf(contest.baseline);
  const { name } = baseline;
  report.heading(`1,000,000 series, ${shape}, in turn with ${name}`);
  const site = await Site.start(sandbox, shape, MILLION);
  const measure = turnOn(sandbox, site);
  const spreadQueries = queriesFor(site, PROVIDERS);

  const [ours, theirs] = [new Array<Figures>(), new Array<Figures>()];
  const spreadTimes: number[] = [];
  let spread;
  for (const turn of range(contest.turns)) {
    if (spread) await stop(spread.service.child);
    // Neither always goes first, so that a drift in the machine's speed favours neither.
    for (const build of turn % 2 === 0 ? [baseline, WORKING_TREE] : [WORKING_TREE, baseline])
      (build === baseline ? theirs : ours).push(await measure(build, turn));
    spread = await firstRefresh(sandbox, site, { providerCount: PROVIDERS });
    spreadTimes.push(spread.ms);
    await checkCatalog(spread.service, spreadQueries, turn);
  }

  const [our, their] = [mediansOf(ours), mediansOf(theirs)];
  const targets = TARGETS[shape];
  report.time('first refresh', our.refresh, { name, ms: their.refresh }, targets.refresh);
  report.memoryBeside(
    'resident 2 s after a second refresh',
    our.resident,
    { name, megabytes: their.resident },
    targets.resident,
  );
  report.time(
    "the console's four requests for a keystroke",
    our.keystroke,
    { name, ms: their.keystroke },
    targets.keystroke,
  );
  report.time(
    'over 100 providers: first refreshes',
    median(spreadTimes),
    { name: 'one provider', ms: our.refresh },
    1.5,
  );
  if (spread) await oneChange(sandbox, site, spread);
}
