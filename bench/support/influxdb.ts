import { ok } from 'node:assert';
import { answers, freeAddress, type Sandbox } from './sandbox';

export interface Influxdb {
  url: string;
  /** Lines of its protocol, with times in seconds. */
  write: (lines: string[]) => Promise<void>;
}

/** With an empty database named "bench". */
export async function startInfluxdb(sandbox: Sandbox): Promise<Influxdb> {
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
  return {
    url,
    async write(lines) {
      ok((await fetch(`${url}/write?db=bench&precision=s`, { method: 'POST', body: lines.join('\n') })).ok);
    },
  };
}
