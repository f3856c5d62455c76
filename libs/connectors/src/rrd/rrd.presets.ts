import { type Preset, rewrite, sieve } from '../preset';

const FOLDER_PER_HOST = String.raw`^(?P<source>[^/]+)/(?P<metric>.+)\.rrd$`;
const ONLY_AVERAGES = [sieve('metric', '/average$'), rewrite('metric', '/average$', '')];
const DOTTED = rewrite('metric', '/', '.');

export const RRD_PRESETS: Preset[] = [
  {
    name: 'collectd',
    description: "collectd's rrdtool and rrdcached plugins; averages only.",
    settings: { path: '/var/lib/collectd/rrd', pattern: FOLDER_PER_HOST },
    filters: [...ONLY_AVERAGES, rewrite('metric', '/value$', ''), DOTTED],
    examples: [
      {
        name: 'web1.example.net/load/load.rrd:shortterm:AVERAGE',
        source: 'web1.example.net',
        metric: 'load.load.shortterm',
      },
      { name: 'db1/memory/memory-used.rrd:value:AVERAGE', source: 'db1', metric: 'memory.memory-used' },
    ],
  },
  {
    name: 'munin',
    description:
      'Munin 2: GROUP/HOST-PLUGIN-FIELD-TYPE.rrd; averages only. A hyphen in a host name must come before its last dot.',
    settings: {
      path: '/var/lib/munin',
      pattern: String.raw`^(?:.+/)?(?P<source>(?:[^/]*\.)?[^/.-]+)-(?P<metric>[^/.]+)-[acdg]\.rrd$`,
    },
    filters: [...ONLY_AVERAGES, rewrite('metric', '/42$', ''), rewrite('metric', '-', '.')],
    examples: [
      {
        name: 'example.net/web-1.example.net-if_eth0-down-d.rrd:42:AVERAGE',
        source: 'web-1.example.net',
        metric: 'if_eth0.down',
      },
      {
        name: 'lan/db1-diskstats_iops-sda-rdio-g.rrd:42:AVERAGE',
        source: 'db1',
        metric: 'diskstats_iops.sda.rdio',
      },
    ],
  },
  {
    name: 'librenms',
    description: 'LibreNMS: a folder for each device; averages only.',
    settings: { path: '/opt/librenms/rrd', pattern: FOLDER_PER_HOST },
    filters: [...ONLY_AVERAGES, DOTTED],
    examples: [
      {
        name: 'sw1.example.net/port-id12.rrd:INOCTETS:AVERAGE',
        source: 'sw1.example.net',
        metric: 'port-id12.INOCTETS',
      },
    ],
  },
  {
    name: 'cacti',
    description: "Cacti's flat file names, for its usual data sources; averages only.",
    settings: {
      path: '/var/lib/cacti/rra',
      pattern: String.raw`^(?P<source>[^/]+?)_(?P<metric>(?:traffic|errors|discards|unicast|nonunicast|hdd|mem|load|cpu|5min|proc|users|ping|uptime)(?:_[^/]+)?_\d+)\.rrd$`,
    },
    filters: [...ONLY_AVERAGES, DOTTED],
    examples: [
      {
        name: 'core_switch_traffic_in_18.rrd:traffic_out:AVERAGE',
        source: 'core_switch',
        metric: 'traffic_in_18.traffic_out',
      },
      { name: 'localhost_proc_7.rrd:proc:AVERAGE', source: 'localhost', metric: 'proc_7.proc' },
    ],
  },
  {
    name: 'cacti-structured',
    description: "Cacti's structured paths, where the source is the device's number; averages only.",
    settings: { path: '/var/lib/cacti/rra', pattern: FOLDER_PER_HOST },
    filters: [...ONLY_AVERAGES, DOTTED],
    examples: [{ name: '4/18.rrd:traffic_in:AVERAGE', source: '4', metric: '18.traffic_in' }],
  },
];
