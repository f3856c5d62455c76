import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { minuteValue, range } from './workload';

export const RRD_END = Math.floor(Date.now() / 3_600_000) * 3600;
const METRICS_PER_HOST = 10;
const MINUTES = 1500;

export const rrdProvider = (path: string): object => ({
  name: 'rrd',
  connector: 'rrd',
  settings: { path, pattern: String.raw`^(?P<source>[^/]+)/(?P<metric>.+)\.rrd$` },
});

/** Files with a week of minutes and a year of hours, filled for a little more than the day before `RRD_END`. */
export function writeRrdDay(path: string, count: number) {
  const first = RRD_END - MINUTES * 60;
  return range(count).map((n) => {
    const [source, name] = [`host${Math.floor(n / METRICS_PER_HOST)}`, `gauge${n % METRICS_PER_HOST}`];
    const file = `${source}/${name}.rrd`;
    mkdirSync(join(path, source), { recursive: true });
    const archives = 'RRA:AVERAGE:0.5:1:10080 RRA:AVERAGE:0.5:60:8760';
    const updates = range(MINUTES).map((minute) => `${first + 60 * (minute + 1)}:${minuteValue(minute + n)}`);
    const input = `create ${file} -b ${first} -s 60 DS:value:GAUGE:120:U:U ${archives}\nupdate ${file} ${updates.join(' ')}\n`;
    execFileSync('rrdtool', ['-'], { cwd: path, input });
    return { file, entry: { origin: 'rrd', source, metric: `${name}/value/average` } };
  });
}
