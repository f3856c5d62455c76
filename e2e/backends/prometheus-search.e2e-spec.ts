import { beforeAll, expect, it } from 'vitest';
import { rule, startService } from '../support/service';
import { startPrometheus } from './support/collectors';

const TIME = Math.floor(Date.now() / 1000) - 3600;
const SERIES = ['web1:9100', 'web1:9200', 'web10:9100'].flatMap((instance) =>
  [
    { __name__: 'node_cpu', job: 'node', cpu: '1', mode: 'idle' },
    { __name__: 'node_cpu', job: 'node', cpu: '10', mode: 'user' },
    { __name__: 'node_cpu_max', job: 'other', cpu: '1' },
    { __name__: 'node_unit', job: 'node', name: 'a "b"', label_name: 'c', source: 'boot' },
  ].map((labels) => ({ labels: { ...labels, instance }, points: [[TIME, 1]] })),
);

let prometheus, service;

beforeAll(async () => {
  [prometheus, service] = await Promise.all([startPrometheus(SERIES), startService()]);
  await service.add({
    name: 'p',
    connector: 'prometheus',
    settings: { url: prometheus.url, metric_labels: ['mode', 'name', 'label_name', 'source'] },
    filters: [rule('rewrite', 'source', ':', '-'), rule('rewrite', 'metric', '^node_')],
  });
});

it.each([
  'node_cpu{cpu="1", instance="web1:9100", job="node", mode="idle"}',
  'node_cpu{}',
  '{cpu="1"}',
  '{instance=~"web1:.*", job!="node"}',
  '{__name__=~"node_c.+", mode=""}',
  '{job="node", instance!~".*:9100", cpu!="10"}',
  'node_unit{name="a \\"b\\"", label_name=`c`, source=\'boot\'}',
])('%s finds the series that Prometheus finds, whatever the rules did to them', async (search) => {
  const reply = await fetch(`${prometheus.url}/api/v1/series?${new URLSearchParams({ 'match[]': search })}`);
  const expected = (await reply.json()).data.map(({ __name__, ...labels }) => {
    const pairs = Object.entries(labels).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
    return `${__name__}{${pairs.sort().join(',')}}`;
  });
  const entries = await service.get('/catalog/series', { search, details: true });
  expect(expected).not.toEqual([]);
  expect(entries.flatMap(({ names }) => names).sort()).toEqual(expected.sort());
});
