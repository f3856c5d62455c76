import { firstRefresh } from '../support/first-refresh';
import { median, report } from '../support/measure';
import { type Sandbox, stop } from '../support/sandbox';
import { MILLION, Site } from '../support/site';
import type { Shape } from '../support/workload';

const ROUNDS = 5;

const onSource = (pattern: string, negate = false) => ({ target: 'source', pattern, negate });

/** One changes a metric by its source, and one a source by its metric. Neither changes the number of entries. */
const CONDITIONAL_RULES = [
  {
    action: 'rewrite',
    target: 'metric',
    pattern: '^disk-',
    into: 'volume-',
    when: [[onSource('^db'), onSource('dc3', true)], [onSource(String.raw`^web0\.`)]],
  },
  {
    action: 'rewrite',
    target: 'source',
    pattern: '^',
    into: 'ports.',
    when: [[{ target: 'metric', pattern: '^interface-' }]],
  },
];

async function timeWith(sandbox: Sandbox, site: Site, moreRules: object[]): Promise<number> {
  const { service, ms } = await firstRefresh(sandbox, site, { moreRules });
  await stop(service.child);
  return ms;
}

export async function conditions(sandbox: Sandbox, shape: Shape): Promise<void> {
  report.heading(`1,000,000 series, ${shape}, with two rules that have conditions`);
  const site = await Site.start(sandbox, shape, MILLION);
  const [without, conditional]: [number[], number[]] = [[], []];
  while (without.length < ROUNDS) {
    without.push(await timeWith(sandbox, site, []));
    conditional.push(await timeWith(sandbox, site, CONDITIONAL_RULES));
  }
  report.time('first refresh', median(conditional), { name: 'without them', ms: median(without) }, 1.5);
}
