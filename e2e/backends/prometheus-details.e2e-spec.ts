import { beforeAll, expect, it } from 'vitest';
import { freePort, startProcess, temporaryFolder, waitFor } from '../support/processes';
import { startService } from '../support/service';
import { raw, startStandIn } from '../support/stand-in';
import { startVictoriaMetrics } from './support/collectors';
import { fetchOk } from './support/servers';

const OPEN_METRICS = `# TYPE moved_bytes counter
# UNIT moved_bytes bytes
# HELP moved_bytes Moved.
moved_bytes_total 5
moved_bytes_created 1700000000
# TYPE wait_minutes histogram
# UNIT wait_minutes minutes
# HELP wait_minutes Waited.
wait_minutes_bucket{le="+Inf"} 2
wait_minutes_count 2
wait_minutes_sum 3
# TYPE disputed gauge
# HELP disputed One thing.
disputed 1
# EOF
`;
const DISSENT = '# TYPE disputed counter\n# HELP disputed Another.\ndisputed 1\n';

let service, page, targets, prometheus, victoria;

/** A target's details by metric name, once it has been scraped. */
const detailsFrom = ({ url }, source) =>
  waitFor(async () => {
    await service.clear();
    const status = await service.add({ name: 'p', connector: 'prometheus', settings: { url } });
    const series = await service.get('/catalog/series', { source, details: true, limit: 0 });
    expect([status.warnings, series.some(({ metric }) => metric.startsWith('up{'))]).toEqual([[], true]);
    return Object.fromEntries(
      series.map(({ metric, kind, unit, help }) => [metric.split('{')[0], { kind, unit, help }]),
    );
  });

/** Each metric of the exporter's page, under the comments that come before it. */
function* exposed() {
  let family, type, help;
  for (const line of page.trim().split('\n')) {
    const [first, keyword, name, ...rest] = line.split(' ');
    if (first !== '#') {
      const metric = first.split('{')[0];
      const summary = metric === family ? 'gauge' : 'counter';
      // In the SNMP MIBs, these two of the fields that it shows are no counters.
      const untyped = /^node_netstat_(?!Tcp_CurrEstab|Ip_Forwarding)/.test(metric) ? 'counter' : undefined;
      yield {
        metric,
        help,
        kind: { counter: 'counter', gauge: 'gauge', histogram: 'counter', summary, untyped }[type],
      };
    } else if (keyword === 'HELP') help = rest.join(' ').trim();
    else [family, type] = [name, rest[0]];
  }
}

beforeAll(async () => {
  const [node, host] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const collectors = ['disable-defaults', 'cpu', 'loadavg', 'meminfo', 'netdev', 'netstat', 'stat', 'uname'];
  const exporter = startProcess('prometheus-node-exporter', [
    `--web.listen-address=${node}`,
    ...collectors.map((name) => `--collector.${name}`),
  ]);
  page = await exporter.ready(async () => (await fetchOk(`http://${node}/metrics`)).text());
  const open = await startStandIn(
    raw(200, OPEN_METRICS, { 'content-type': 'application/openmetrics-text; version=1.0.0' }),
  );
  const dissenting = await startStandIn(raw(200, DISSENT, { 'content-type': 'text/plain' }));
  targets = { node, open: open.address, dissenting: dissenting.address };

  const job = { job_name: 'j', scrape_interval: '1s', static_configs: [{ targets: Object.values(targets) }] };
  const folder = temporaryFolder({ config: JSON.stringify({ scrape_configs: [job] }) });
  const flags = ['--config.file=config', '--storage.tsdb.path=data', `--web.listen-address=${host}`];
  const server = startProcess('prometheus', flags, { cwd: folder });
  prometheus = { url: `http://${host}` };
  [service, victoria] = await Promise.all([
    startService(),
    startVictoriaMetrics([], [`-promscrape.config=${folder}/config`]),
    server.ready(async () => {
      const { data } = await (await fetchOk(`${prometheus.url}/api/v1/query?query=sum(up)`)).json();
      expect(data.result[0].value[1]).toBe('3');
    }),
  ]);
}, 120_000);

it("every metric of node_exporter has the kind and the help of the exporter's own page", async () => {
  const details = await detailsFrom(prometheus, targets.node);
  expect([...exposed()].length).toBeGreaterThan(100);
  for (const { metric, kind, help } of exposed())
    expect(details[metric], metric).toMatchObject({ help, kind: kind ?? null });
  expect(details).toMatchObject({
    node_network_receive_bytes_total: { unit: 'bytes' },
    node_cpu_seconds_total: { unit: 'seconds' },
    node_load1: { unit: null },
    go_gc_duration_seconds: { unit: 'seconds' },
    go_gc_duration_seconds_sum: { unit: 'seconds' },
    go_gc_duration_seconds_count: { unit: null },
    up: { kind: null, unit: null, help: null },
  });
});

it.each([
  ['network device bytes', ['node_network_receive_bytes_total', 'node_network_transmit_bytes_total']],
  ['load average', ['node_load1', 'node_load15', 'node_load5']],
])('a search for "%s" finds what no name says', async (q, right) => {
  await detailsFrom(prometheus, targets.node);
  const hits = await service.get('/catalog/search', { q, limit: 0 });
  expect([...new Set(hits.map(({ name }) => name.split('{')[0]))].sort()).toEqual(right);
});

it('OpenMetrics families describe their parts, unless targets disagree', async () => {
  expect(await detailsFrom(prometheus, targets.open)).toMatchObject({
    moved_bytes_total: { kind: 'counter', unit: 'bytes', help: 'Moved.' },
    moved_bytes_created: { kind: 'gauge', unit: 'seconds' },
    wait_minutes_bucket: { kind: 'counter', unit: null, help: 'Waited.' },
    wait_minutes_count: { kind: 'counter', unit: null, help: 'Waited.' },
    wait_minutes_sum: { kind: 'counter', unit: 'minutes', help: 'Waited.' },
    disputed: { kind: null, unit: null, help: null },
  });
});

it('on VictoriaMetrics, which has no metadata, no guess from a name contradicts the exporter', async () => {
  const details = await waitFor(async () => {
    const found = await detailsFrom(victoria, targets.node);
    expect([...exposed()].filter(({ metric }) => !found[metric])).toEqual([]);
    return found;
  });
  const guessed = [...exposed()].filter(({ metric }) => details[metric].kind);
  expect(guessed.length).toBeGreaterThan(50);
  for (const { metric, kind } of guessed) expect(details[metric], metric).toMatchObject({ kind, help: null });
});
