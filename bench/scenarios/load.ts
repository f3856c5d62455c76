import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { report } from '../support/measure';
import { queriesFor, QUERY_NAMES } from '../support/queries';
import type { Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { MILLION, Site } from '../support/site';
import { range } from '../support/workload';

/** Has wrk go round the paths for three seconds, on 16 connections. */
async function runWrk(
  sandbox: Sandbox,
  service: Service,
  paths: string[],
): Promise<{ rate: number; p99: string }> {
  const script = join(sandbox.folder(), 'paths.lua');
  const list = paths.map((path) => JSON.stringify(`/api/v1${path}`)).join(',');
  writeFileSync(
    script,
    `local paths, n = {${list}}, 0\nrequest = function() n = n % #paths + 1; return wrk.format(nil, paths[n]) end\n`,
  );
  const { stdout } = await promisify(execFile)('wrk', [
    '-t1',
    '-c16',
    '-d3s',
    '--latency',
    '-s',
    script,
    service.api,
  ]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`some requests failed:\n${stdout}`);
  return {
    rate: Number(/Requests\/sec:\s*(\S+)/.exec(stdout)?.[1]),
    p99: /99%\s*(\S+)/.exec(stdout)?.[1] ?? '',
  };
}

export async function load(sandbox: Sandbox): Promise<void> {
  report.heading('Under load from wrk, 1,000,000 series, fleet');
  const site = await Site.start(sandbox, 'fleet', MILLION);
  const service = await Service.start(sandbox);
  await site.load(service);

  await runWrk(sandbox, service, ['/version']);
  const version = await runWrk(sandbox, service, ['/version']);
  report.note('GET /version', `${version.rate.toFixed(0)} /s`, `p99 ${version.p99}`);
  const queries = queriesFor(site);
  for (const name of QUERY_NAMES) {
    const { rate, p99 } = await runWrk(
      sandbox,
      service,
      range(200).map((round) => queries[name](round).path),
    );
    report.note(
      name,
      `${rate.toFixed(0)} /s`,
      `p99 ${p99}, ${(rate / version.rate).toFixed(2)} x the rate of GET /version`,
    );
  }
  report.memory('resident afterwards', service.memory('VmRSS'));
}
