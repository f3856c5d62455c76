import { type Preset, rewrite } from '../preset';

export const GRAPHITE_PRESETS: Preset[] = [
  {
    name: 'collectd',
    description: "collectd's write_graphite, with no prefix or the prefix collectd.",
    settings: { pattern: String.raw`^(?:collectd\.)?(?P<source>[^.]+)\.(?P<metric>[^.]+\..+)$` },
    filters: [rewrite('source', '_', '.')],
    examples: [
      {
        name: 'collectd.web1_example_net.load.load.shortterm',
        source: 'web1.example.net',
        metric: 'load.load.shortterm',
      },
      { name: 'db1.memory.memory-used', source: 'db1', metric: 'memory.memory-used' },
    ],
  },
  {
    name: 'telegraf',
    description:
      "Telegraf's Graphite output, with its default template and no prefix or the prefix telegraf.",
    settings: { pattern: String.raw`^(?:telegraf\.)?(?P<source>[^.]+)\.(?P<metric>.+)$` },
    filters: [rewrite('source', '_', '.')],
    examples: [
      {
        name: 'telegraf.web1_example_net.cpu0.cpu.usage_idle',
        source: 'web1.example.net',
        metric: 'cpu0.cpu.usage_idle',
      },
    ],
  },
  {
    name: 'netdata',
    description: "Netdata's Graphite export: prefix.host.chart.dimension, for a host name without dots.",
    settings: { pattern: String.raw`^[^.]+\.(?P<source>[^.]+)\.(?P<metric>[^.]+\.[^.]+\..+)$` },
    filters: [],
    examples: [{ name: 'netdata.web1.system.cpu.user', source: 'web1', metric: 'system.cpu.user' }],
  },
];
