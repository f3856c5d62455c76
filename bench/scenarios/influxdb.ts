import { ok, strictEqual } from 'node:assert';
import { medianOf, report, timed } from '../support/measure';
import { answers, freeAddress, type Sandbox } from '../support/sandbox';
import { Service } from '../support/service';
import { range, sourceOf } from '../support/workload';

const HOSTS = 2000;
const SERIES_PER_HOST = 100;

export async function influxdb(sandbox: Sandbox): Promise<void> {
  report.heading('200,000 series in InfluxDB');
  const [address, folder] = [await freeAddress(), sandbox.folder()];
  const url = `http://${address}`;
  const env = {
    INFLUXDB_REPORTING_ENABLED: 'false',
    INFLUXDB_REPORTING_DISABLED: 'true',
    INFLUXDB_MONITOR_STORE_ENABLED: 'false',
    INFLUXDB_BIND_ADDRESS: await freeAddress(),
    INFLUXDB_HTTP_BIND_ADDRESS: address,
    INFLUXDB_META_DIR: `${folder}/meta`,
    INFLUXDB_DATA_DIR: `${folder}/data`,
    INFLUXDB_DATA_WAL_DIR: `${folder}/wal`,
  };
  await sandbox.start('influxd', ['-config', '/dev/null'], { env });
  await answers(`${url}/ping`);
  await fetch(`${url}/query?q=CREATE+DATABASE+bench`, { method: 'POST' });
  for (const slot of range(SERIES_PER_HOST)) {
    const lines = range(HOSTS).map(
      (host) => `plugin${slot % 10},host=${sourceOf(host)},instance=${slot} value=1`,
    );
    ok((await fetch(`${url}/write?db=bench`, { method: 'POST', body: lines.join('\n') })).ok);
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
