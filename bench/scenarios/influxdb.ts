import { strictEqual } from 'node:assert';
import { startInfluxdb } from '../support/influxdb';
import { medianOf, report, timed } from '../support/measure';
import type { Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { range, sourceOf } from '../support/workload';

const HOSTS = 2000;
const SERIES_PER_HOST = 100;

export async function influxdb(sandbox: Sandbox): Promise<void> {
  report.heading('200,000 series in InfluxDB');
  const { url, write } = await startInfluxdb(sandbox);
  for (const slot of range(SERIES_PER_HOST)) {
    const lines = range(HOSTS).map(
      (host) => `plugin${slot % 10},host=${sourceOf(host)},instance=${slot} value=1`,
    );
    await write(lines);
  }

  async function showSeries(): Promise<void> {
    const text = await (await fetch(`${url}/query?db=bench&chunked=true&q=SHOW+SERIES`)).text();
    strictEqual(text.split('["plugin').length - 1, HOSTS * SERIES_PER_HOST);
  }
  const service = await Service.start(sandbox);
  const mapping = { source: ['column:host'], metric: ['name', 'column:instance'] };
  const provider = await service.create({
    name: 'influxdb',
    connector: 'influxdb',
    settings: { url, database: 'bench', mapping },
  });
  await service.serves(HOSTS * SERIES_PER_HOST);
  const bare = { name: 'SHOW SERIES', ms: await medianOf(5, () => timed(showSeries)) };
  report.time('refresh', await service.medianRefreshTime(provider), bare, 2);
}
