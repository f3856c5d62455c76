import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { startPrometheus } from '../backends/support/collectors';
import { createRrd, fetchOk, run, startGraphite } from '../backends/support/servers';
import { rendered } from '../support/graphite';
import { pointsOf } from '../support/points';
import { freePort, startProcess, temporaryFolder } from '../support/processes';
import { graphiteProvider, startService } from '../support/service';
import { startStandIn } from '../support/stand-in';

const NOW = Math.floor(Date.now() / 60_000) * 60;
const [FROM, UNTIL] = [NOW - 1800, NOW - 1200];
const range = (length) => Array.from({ length }, (_, n) => n);
/** Of the minute that starts at `time`. */
const loadAt = (time) => 10 + ((time / 60) % 7);
const MINUTES = range(10).map((n) => FROM + 60 * (n + 1));

let service;

beforeAll(async () => {
  const path = temporaryFolder();
  const file = join(path, 'web1.example.net/load.rrd');
  createRrd(file, `--start ${NOW - 3600} --step 60 DS:v:GAUGE:120:U:U RRA:AVERAGE:0.5:1:200`);
  run('rrdtool', [
    'update',
    file,
    ...range(60).map((n) => `${NOW - 3540 + n * 60}:${loadAt(NOW - 3600 + n * 60)}`),
  ]);
  const scrapes = range(230).map((n) => [NOW - 3600 + n * 15 + 7 + (n % 3) * 0.02, 4]);
  const labels = { __name__: 'cores', instance: 'web1:9100', job: 'node' };
  let prometheus;
  [service, prometheus] = await Promise.all([startService(), startPrometheus([{ labels, points: scrapes }])]);
  const pattern = '(?P<source>[^/]+)/(?P<metric>.+)\\.rrd$';
  await service.add({ name: 'rrd', connector: 'rrd', settings: { path, pattern } });
  await service.add({ name: 'prom', connector: 'prometheus', settings: { url: prometheus.url } });
});

const [LOAD, CORES] = ['rrd.web1_example_net.load.v.average', 'prom.web1:9100.cores.job.node'];

it('samples go on the step that they were taken at, which nobody states', async () => {
  const [{ datapoints, tags }] = await rendered(service, { target: CORES, from: FROM, until: UNTIL });
  expect(datapoints).toEqual(range(40).map((n) => [4, FROM + 15 * (n + 1)]));
  expect(tags).toEqual({ name: CORES, origin: 'prom', source: 'web1:9100', metric: 'cores', job: 'node' });
});

it('a series from one store is divided by a series from another', async () => {
  const [{ datapoints }] = await rendered(service, {
    target: `divideSeries(${LOAD},${CORES})`,
    from: FROM + 50,
    until: UNTIL,
  });
  expect(datapoints).toEqual(MINUTES.map((time) => [loadAt(time) / 4, time]));
});

describe.each([
  ['GET', {}],
  ['multipart POST', { REMOTE_STORE_USE_POST: 1 }],
])('graphite-web, with metricat in CLUSTER_SERVERS and asking by %s,', (_, settings) => {
  let front;
  const ask = (path, query) =>
    fetchOk(`${front.url}/${path}?${new URLSearchParams({ from: FROM, until: UNTIL, ...query })}`);
  beforeAll(
    async () =>
      void (front = await startGraphite({ CLUSTER_SERVERS: [`${service.url}/graphite`], ...settings })),
  );

  it('browses the tree and runs its own functions', async () => {
    expect((await (await ask('metrics/find', { query: '*' })).json()).map(({ text }) => text)).toEqual([
      'prom',
      'rrd',
    ]);
    const valuesOf = async (target) =>
      (await (await ask('render', { target, format: 'json' })).json())[0].datapoints;
    expect(await valuesOf('scale(rrd.*.load.v.*,2)')).toEqual(
      MINUTES.map((time) => [2 * loadAt(time), time]),
    );
    expect((await valuesOf("seriesByTag('job=node', 'metric=cores')"))[0]).toEqual([4, FROM + 15]);
  });

  it('draws RRD and Prometheus data', async () => {
    const picture = async (target) =>
      Buffer.from(await (await ask('render', { target, hideLegend: 'true' })).arrayBuffer());
    const pictures = await Promise.all([`group(${LOAD},${CORES})`, LOAD, CORES, 'no.such.path'].map(picture));
    expect(pictures.map((bytes) => bytes.toString('latin1', 1, 4))).toEqual(Array(4).fill('PNG'));
    expect(new Set(pictures.map((bytes) => bytes.toString('hex'))).size).toBe(4);
  });
});

it('vmalert evaluates a rule on the last value that there is, with the tags as labels', async () => {
  const rules = {
    groups: [
      {
        name: 'g',
        type: 'graphite',
        rules: [{ alert: 'Busy', expr: "filterSeries(rrd.*.load.v.average,'last','>',5)" }],
      },
    ],
  };
  const folder = temporaryFolder({ 'rules.yaml': JSON.stringify(rules) });
  const alertmanager = await startStandIn({});
  const address = `127.0.0.1:${await freePort()}`;
  const vmalert = startProcess('vmalert', [
    `-rule=${folder}/rules.yaml`,
    `-datasource.url=${service.url}/graphite`,
    `-notifier.url=${alertmanager.url}`,
    `-httpListenAddr=${address}`,
    `-external.url=http://${address}`,
    '-evaluationInterval=1s',
    '-datasource.lookback=1h',
  ]);
  await vmalert.ready(() => expect(alertmanager.requests).not.toEqual([]));
  expect(JSON.parse(alertmanager.requests[0].body)).toMatchObject([
    { labels: { alertname: 'Busy', origin: 'rrd', source: 'web1.example.net', metric: 'load/v/average' } },
  ]);
});

it("metricat's own graphite connector lists and reads another metricat", async () => {
  const front = await startService();
  const settings = { pattern: '^[^.]+\\.(?P<source>[^.]+)\\.(?P<metric>.+)$' };
  await front.add(graphiteProvider({ url: `${service.url}/graphite` }, { settings }));
  expect(await front.entries()).toEqual(['p web1:9100 cores.job.node', 'p web1_example_net load.v.average']);
  const [load, cores] = await pointsOf(
    front,
    [FROM + 60, UNTIL],
    [
      ['web1_example_net', 'load.v.average'],
      ['web1:9100', 'cores.job.node'],
    ],
  );
  expect(load).toEqual(MINUTES.map((time) => [time, loadAt(time)]));
  expect(cores).toEqual(range(37).map((n) => [FROM + 60 + 15 * n, 4]));
});
