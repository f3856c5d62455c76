import { describe, expect, it } from 'vitest';
import { Describer } from './describer';

/** Each series' details as `kind unit help`. */
function described(families, allSeries) {
  const names = new Set(allSeries.map((series) => series.split('{')[0]));
  const describer = new Describer(new Map(Object.entries(families)), names);
  return Object.fromEntries(
    allSeries.map((series) => {
      const { kind = '-', unit = '-', help = '-' } = describer.describe(series) ?? {};
      return [series, `${kind} ${unit} ${help}`];
    }),
  );
}
const expectDetails = (families, right) => expect(described(families, Object.keys(right))).toEqual(right);
const declared = (type, help = 'H', unit = undefined) => ({ type, help, unit });

describe('with metadata', () => {
  it('the parts of a family have their own kind and unit', () =>
    expectDetails(
      {
        wait_seconds: [declared('histogram')],
        size: [declared('summary', 'H', 'bytes')],
        queue_bytes: [declared('gaugehistogram')],
        native_seconds: [declared('histogram')],
        build: [declared('info')],
      },
      {
        'wait_seconds_bucket{le="1"}': 'counter - H',
        wait_seconds_count: 'counter - H',
        wait_seconds_sum: 'counter seconds H',
        wait_seconds_created: 'gauge seconds H',
        'size{quantile="0.5"}': 'gauge bytes H',
        size_count: 'counter - H',
        size_sum: 'counter bytes H',
        'queue_bytes_bucket{le="1"}': 'gauge - H',
        queue_bytes_gcount: 'gauge - H',
        queue_bytes_gsum: 'gauge bytes H',
        native_seconds: 'counter - H',
        build_info: 'gauge - H',
      },
    ));

  it('a gauge is one whatever it is called, and has no parts', () =>
    expectDetails(
      {
        cores: [declared('gauge')],
        disks_total: [declared('gauge')],
        a_count: [declared('gauge')],
        a: [declared('summary', 'S')],
      },
      { cores_count: '- - -', disks_total: 'gauge - H', a_count: 'gauge - H' },
    ));

  it('an OpenMetrics counter does not describe a gauge that has the name of its family', () => {
    expectDetails(
      { heap_bytes: [declared('counter', 'Ever'), declared('gauge', 'Now')] },
      { heap_bytes: 'gauge bytes Now', heap_bytes_total: 'counter bytes Ever' },
    );
    expectDetails(
      { heap_bytes: [declared('counter')], old: [declared('counter')] },
      { heap_bytes: 'gauge bytes -', heap_bytes_total: 'counter bytes H', old: 'counter - H' },
    );
  });

  it.each(['slice', 'toReversed'])('only what targets agree on is kept, in any order (%s)', (order) =>
    expectDetails(
      {
        a_total: [declared('counter', 'One'), declared('gauge', 'Two')][order](),
        b: [declared('gauge', 'One', 'bytes'), declared('gauge', 'Two', 'bits')][order](),
        c: [declared('unknown'), declared('counter')][order](),
        d_seconds: [declared('histogram'), declared('gauge')][order](),
      },
      { a_total: '- - -', b: 'gauge - One', c: 'counter - H', d_seconds: '- - H' },
    ),
  );

  it('an untyped metric keeps its help, and goes by its name', () =>
    expectDetails(
      { a_total: [declared('unknown')], b: [declared('constructor')] },
      { a_total: 'counter - H', b: '- - H' },
    ));

  it('a quoted name is told from one that starts like it', () =>
    expectDetails(
      { 'a.b': [declared('gauge')] },
      { '{"a.b",x="1"}': 'gauge - H', '{"a.b",x="2"}': 'gauge - H', '{"a.bc",x="1"}': '- - -' },
    ));
});

it('without metadata, names tell what they can', () =>
  expectDetails(
    {},
    {
      'sent_bytes_total{a="1"}': 'counter bytes -',
      requests_total: 'counter - -',
      free_bytes: 'gauge bytes -',
      hit_ratio: 'gauge ratio -',
      link_bytes_per_second: 'gauge bytes/s -',
      cost_per_bytes: '- - -',
      build_info: 'gauge - -',
      'wait_seconds_bucket{a="1",le="1"}': 'counter - -',
      wait_seconds_count: 'counter - -',
      wait_seconds_sum: 'counter seconds -',
      'pause{quantile="1"}': 'gauge - -',
      'queue_bucket{le="1"}': 'gauge - -',
      queue_gcount: '- - -',
      node_cpu_core_count: '- - -',
      check_sum: '- - -',
      'token_bucket{role="a"}': '- - -',
      'job:rate5m:sent_bytes_total': '- - -',
      'up{name="a_total"}': '- - -',
    },
  ));

it('series that are alike share one object', () => {
  const describer = new Describer(new Map(), new Set());
  expect(describer.describe('a_total{x="1"}')).toBe(describer.describe('b_total{x="2"}'));
});

it("node_exporter's untyped tallies are counters, and its levels are not", () =>
  expectDetails(
    { node_netstat_Tcp_InSegs: [declared('unknown')] },
    {
      node_netstat_Tcp_InSegs: 'counter - H',
      node_netstat_IpExt_InOctets: 'counter bytes -',
      node_vmstat_pgfault: 'counter - -',
      node_netstat_Tcp_CurrEstab: '- - -',
      node_netstat_Ip_Forwarding: '- - -',
      node_vmstat_nr_dirty: '- - -',
    },
  ));
