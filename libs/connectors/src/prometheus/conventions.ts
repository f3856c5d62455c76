import type { Details } from '@metricat/catalog';

const UNITS = [
  'seconds|milliseconds|microseconds|nanoseconds|bytes|bits|ratio|percent',
  'celsius|volts|amperes|watts|joules|hertz|rpm|meters|grams',
].join('|');
const UNIT_AT_END = new RegExp(`(?<!_per)_(${UNITS})(_per_second)?(?:_total)?$`);

/** The kernel's tallies, which node_exporter passes on untyped, less the few fields that are settings or levels. */
const KERNEL_COUNTER =
  /^node_(?:netstat_(?!.*_(?:CurrEstab|Forwarding|DefaultTTL|ReasmTimeout|MaxConn|Rto[A-Za-z]+)$)|vmstat_(?:pg|pswp|oom_kill))/;

/** The metric names that the server has. */
export type MetricNames = Pick<ReadonlySet<string>, 'has'>;

/** `["up_time", "_total"]` for `up_time_total`. */
export function splitSuffix(name: string): [stem: string, suffix: string] {
  const start = name.lastIndexOf('_');
  return start > 0 ? [name.slice(0, start), name.slice(start)] : [name, ''];
}

export function unitIn(name: string): string | undefined {
  const [, unit, perSecond] = UNIT_AT_END.exec(name) ?? [];
  return unit && perSecond ? `${unit}/s` : unit;
}

/** What a metric's name suggests. `series` is one of its series, with the labels. */
export function byConvention(name: string, series: string, names: MetricNames): Details {
  // A recording rule keeps the name of what it is made from, even if it is a rate of that.
  if (name.includes(':')) return {};
  const [stem, suffix] = splitSuffix(name);
  if (suffix === '_total') return { kind: 'counter', unit: unitIn(name) };
  if (KERNEL_COUNTER.test(name))
    return { kind: 'counter', unit: name.endsWith('Octets') ? 'bytes' : undefined };
  if (suffix === '_bucket' && /[{,]le="/.test(series))
    return { kind: names.has(`${stem}_gcount`) ? 'gauge' : 'counter' };
  // Alone, either is as likely to be a gauge, such as a number of cores.
  if (suffix === '_count' && names.has(`${stem}_sum`)) return { kind: 'counter' };
  if (suffix === '_sum' && names.has(`${stem}_count`)) return { kind: 'counter', unit: unitIn(stem) };
  const unit = unitIn(name);
  const isGauge = unit !== undefined || suffix === '_info' || /[{,]quantile="/.test(series);
  return isGauge ? { kind: 'gauge', unit } : {};
}
