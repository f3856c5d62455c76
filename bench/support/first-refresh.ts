import { setTimeout as delay } from 'node:timers/promises';
import { WORKING_TREE } from './builds';
import type { Sandbox } from './sandbox';
import { Service } from './service';
import type { Site } from './site';

/** As an operator meets it: a server that has been up for a moment gets its first providers. */
export async function firstRefresh(
  sandbox: Sandbox,
  site: Site,
  { build = WORKING_TREE, providerCount = 1, moreRules = new Array<object>() } = {},
) {
  const folder = sandbox.folder();
  const args = ['--data-dir', folder];
  const service = await Service.start(sandbox, args, 0, {}, build);
  await delay(1000);
  const start = performance.now();
  const [provider = ''] = await site.load(service, providerCount, moreRules);
  return { service, folder, args, provider, ms: performance.now() - start };
}
