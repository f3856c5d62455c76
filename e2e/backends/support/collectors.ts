import { chmodSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort, startProcess, temporaryFolder } from '../../support/processes';
import { fetchOk, run } from './servers';

/** Each series is `{ labels, points }`, with points as `[seconds, value]`. */
export async function startPrometheus(allSeries, flags = []) {
  const lines = allSeries.flatMap(({ labels: { __name__, ...labels }, points }) => {
    const text = Object.entries(labels).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
    return points.map(([time, value]) => `${__name__}{${text}} ${value} ${time}\n`);
  });
  const folder = temporaryFolder({ config: '{}', samples: `${lines.join('')}# EOF\n` });
  // It reads all samples again for each block, so long blocks are much quicker.
  const backfill = 'tsdb create-blocks-from --max-block-duration=1000h openmetrics samples data';
  run('promtool', backfill.split(' '), { cwd: folder });
  const host = `127.0.0.1:${await freePort()}`;
  const server = startProcess(
    'prometheus',
    ['--config.file=config', '--storage.tsdb.path=data', `--web.listen-address=${host}`, ...flags],
    { cwd: folder },
  );
  await server.ready(() => fetchOk(`http://${host}/-/ready`));
  return { url: `http://${host}` };
}

/** A Prometheus that scrapes this machine's node_exporter each second. */
export async function startScrapedNode({ instance = 'web1.example.net:9100', more = [] } = {}) {
  const [exporter, host] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const collectors = ['disable-defaults', 'cpu', 'loadavg', 'stat', ...more].map(
    (name) => `--collector.${name}`,
  );
  startProcess('prometheus-node-exporter', [
    `--web.listen-address=${exporter}`,
    '--web.disable-exporter-metrics',
    ...collectors,
  ]);
  const job = {
    job_name: 'node',
    scrape_interval: '1s',
    static_configs: [{ targets: [exporter], labels: { instance } }],
  };
  const server = startProcess(
    'prometheus',
    ['--config.file=config', '--storage.tsdb.path=data', `--web.listen-address=${host}`],
    { cwd: temporaryFolder({ config: JSON.stringify({ scrape_configs: [job] }) }) },
  );
  await server.ready(async () => {
    const { data } = await (await fetchOk(`http://${host}/api/v1/query?query=node_cpu_seconds_total`)).json();
    if (data.result.length === 0) throw new Error('not scraped yet');
  });
  return { url: `http://${host}` };
}

export async function startVictoriaMetrics(allSeries, flags = []) {
  const host = `127.0.0.1:${await freePort()}`;
  const url = `http://${host}`;
  const server = startProcess('victoria-metrics', [
    `-storageDataPath=${temporaryFolder()}`,
    `-httpListenAddr=${host}`,
    '-search.disableCache',
    ...flags,
  ]);
  await server.ready(() => fetchOk(`${url}/health`));
  const lines = allSeries.map(({ labels, points }) => {
    // It stores no NaN.
    const numbers = points.filter(([, value]) => Number.isFinite(value));
    return JSON.stringify({
      metric: labels,
      timestamps: numbers.map(([time]) => Math.round(time * 1000)),
      values: numbers.map(([, value]) => value),
    });
  });
  await fetchOk(`${url}/api/v1/import`, { method: 'POST', body: lines.join('\n') });
  await server.ready(async () => {
    await fetchOk(`${url}/internal/force_flush`);
    // With reduce_mem_usage, no limit on samples applies.
    const exported = await (
      await fetchOk(`${url}/api/v1/export?match[]={__name__!=""}&reduce_mem_usage=1`)
    ).text();
    if (new Set(exported.match(/"metric":.*?,"values"/g)).size < allSeries.length)
      throw new Error('not all series are there yet');
  });
  return { url };
}

/** What Prometheus or VictoriaMetrics itself says that one series has. */
export async function ownSamples(url, selector, [start, end]) {
  const query = new URLSearchParams({ query: `${selector}[${end - start}s]`, time: end });
  const { data } = await (await fetchOk(`${url}/api/v1/query?${query}`)).json();
  return data.result[0].values.map(([time, value]) => [time, Number(value)]);
}

export const STREAM_KEY = '11111111-2222-3333-4444-555555555555';
/** Without these, 1.37 crashes when it starts to stream. */
const SYSTEM_INFO = [
  'HOST_OS_NAME',
  'HOST_OS_ID',
  'HOST_OS_VERSION',
  'SYSTEM_KERNEL_NAME',
  'SYSTEM_KERNEL_VERSION',
];
const BUILT_IN_PLUGINS = [
  'proc',
  'diskspace',
  'cgroups',
  'tc',
  'idlejitter',
  'timex',
  'statsd',
  'netdata monitoring',
];

/**
 * An agent that collects only `charts`, `{ id: { dimension: value } }`, and streams to `parent` if there is one.
 * With a plugins folder of its own, it runs none of the package's scripts, which report statistics and probe for a cloud.
 * `db` holds the lines of that section of its configuration, and `children` more lines for `stream.conf`.
 */
export async function startNetdata(
  hostname,
  charts,
  { parent = undefined, db = 'mode = ram', children = '' } = {},
) {
  const forEach = (line) =>
    Object.entries(charts)
      .flatMap(([id, dimensions]) => line(id, Object.entries(dimensions)))
      .join('\n');
  const definitions = forEach((id, dimensions) => [
    `CHART '${id}' '' title units`,
    ...dimensions.map(([name], n) => `DIMENSION '${name}' 'label${n}'`),
  ]);
  const readings = forEach((id, dimensions) => [
    `BEGIN '${id}'`,
    ...dimensions.flatMap(([name, value]) => (value === null ? [] : `SET '${name}' = ${value}`)),
    'END',
  ]);
  const folder = temporaryFolder({
    '.opt-out-from-anonymous-statistics': '',
    'cloud.d/cloud.conf': '[global]\nenabled = no\n',
    'stream.conf': parent
      ? `[stream]\nenabled = yes\ndestination = ${new URL(parent.url).host}\napi key = ${STREAM_KEY}\ninitial clock resync iterations = 0\n`
      : `[${STREAM_KEY}]\nenabled = yes\n${children}\n`,
    'plugins/system-info.sh': ['#!/bin/sh', ...SYSTEM_INFO.map((key) => `echo NETDATA_${key}=test`)].join(
      '\n',
    ),
    'plugins/test.plugin': `#!/bin/sh\ncat <<'.'\n${definitions}\n.\nwhile cat <<'.'\n${readings}\n.\ndo sleep 1; done\n`,
  });
  for (const script of ['test.plugin', 'system-info.sh']) chmodSync(join(folder, 'plugins', script), 0o755);
  const host = `127.0.0.1:${await freePort()}`;
  const config = [
    `[global]\nhostname = ${hostname}\nrun as user = ${userInfo().username}\nprocess scheduling policy = keep\n[db]\n${db}\n[web]\nbind to = ${host}`,
    `[directories]\nplugins = ${folder}/plugins`,
    ...['config', 'cache', 'lib', 'log', 'home'].map((name) => `${name} = ${folder}`),
    // It empties this one when it starts.
    `lock = ${temporaryFolder()}`,
    '[plugins]',
    ...BUILT_IN_PLUGINS.map((name) => `${name} = no`),
    ...['statsd', 'health', 'ml', 'registry'].map((name) => `[${name}]\nenabled = no`),
  ];
  writeFileSync(join(folder, 'netdata.conf'), config.join('\n'));
  let server;
  async function start() {
    server = startProcess('netdata', ['-D', '-c', join(folder, 'netdata.conf')], {
      env: { DO_NOT_TRACK: '1', NETDATA_PIPENAME: join(folder, 'pipe') },
    });
    await server.ready(() => fetchOk(`http://${host}/api/v1/info`));
  }
  await start();
  return { url: `http://${host}`, folder, start, stop: () => server.stop('SIGTERM') };
}

/** Reads the load and the memory of this machine each second. `outputs` configures plugins by name. */
export function startCollectd(outputs) {
  const plugins = Object.entries(outputs).map(
    ([name, lines]) => `LoadPlugin ${name}\n<Plugin ${name}>\n${lines.join('\n')}\n</Plugin>`,
  );
  const folder = temporaryFolder();
  const config = [
    'Hostname "web1.example.net"',
    'FQDNLookup false',
    'Interval 1',
    `BaseDir "${folder}"`,
    'LoadPlugin load',
    'LoadPlugin memory',
    ...plugins,
    '',
  ];
  writeFileSync(join(folder, 'collectd.conf'), config.join('\n'));
  return startProcess('collectd', ['-f', '-C', join(folder, 'collectd.conf')]);
}
