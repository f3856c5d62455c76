import { strictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readdirSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { medianOf, report, timed } from '../support/measure';
import { rrdProvider } from '../support/rrd-day';
import type { Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { range, sourceOf } from '../support/workload';

const HOSTS = 500;
const FILES_PER_HOST = 100;
const FUNCTIONS = ['AVERAGE', 'MIN', 'MAX'];

function readFirstBytes(folder: string, buffer: Buffer): number {
  let files = 0;
  for (const item of readdirSync(folder, { withFileTypes: true })) {
    const path = `${folder}/${item.name}`;
    if (item.isDirectory()) files += readFirstBytes(path, buffer);
    else {
      const descriptor = openSync(path, 'r');
      readSync(descriptor, buffer);
      closeSync(descriptor);
      files++;
    }
  }
  return files;
}

export async function rrdFiles(sandbox: Sandbox): Promise<void> {
  report.heading('50,000 RRD files, 150,000 series');
  const path = sandbox.folder();
  const definitions = `DS:value:GAUGE:600:U:U ${FUNCTIONS.map((name) => `RRA:${name}:0.5:1:200`).join(' ')}`;
  const commands = range(HOSTS).flatMap((host) => {
    mkdirSync(join(path, sourceOf(host)));
    return range(FILES_PER_HOST).map((file) => `create ${sourceOf(host)}/gauge-${file}.rrd ${definitions}\n`);
  });
  execFileSync('rrdtool', ['-'], {
    cwd: path,
    input: commands.join(''),
    stdio: ['pipe', 'ignore', 'inherit'],
  });

  const readAll = () => strictEqual(readFirstBytes(path, Buffer.alloc(4096)), HOSTS * FILES_PER_HOST);
  const bare = { name: 'reading 4 KB of each', ms: await medianOf(5, () => timed(readAll)) };
  const service = await Service.start(sandbox);
  const provider = await service.create(rrdProvider(path));
  await service.serves(HOSTS * FILES_PER_HOST * FUNCTIONS.length);
  report.time('refresh', await service.medianRefreshTime(provider), bare, 2.5);
}
