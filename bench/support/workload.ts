/** In a fleet every host has the same metrics; in the other shape no metric name occurs twice. */
export type Shape = 'fleet' | 'unique';

export const SERIES_PER_HOST = 500;
/** The rules discard one kind in ten. */
export const ENTRIES_PER_HOST = 450;

const ROLES = ['web', 'db', 'cache', 'queue', 'edge'];
const PLUGINS = ['cpu', 'disk', 'interface', 'df', 'process'];
const KINDS = ['user', 'system', 'idle', 'read', 'write', 'rx', 'tx', 'free', 'used', 'errors'];

const cycle = (items: string[], position: number): string => items[position % items.length] ?? '';

export const range = (length: number): number[] => Array.from({ length }, (_, position) => position);

export const kindAt = (position: number): string => cycle(KINDS.slice(0, -1), position);

/** The name of a provider, and so of its origin. */
export const originOf = (provider: number): string => `bench${provider}`;

export const sourceOf = (host: number): string => `${cycle(ROLES, host)}${host}.dc${host % 7}.example.net`;

function partsOf(shape: Shape, host: number, slot: number): [plugin: string, kind: string] {
  const scattered = Math.imul(host * SERIES_PER_HOST + slot + 1, 2654435761) >>> 0;
  const instance = shape === 'fleet' ? String(Math.floor(slot / 50)) : scattered.toString(16);
  return [`${cycle(PLUGINS, slot)}-${instance}`, cycle(KINDS, Math.floor(slot / PLUGINS.length))];
}

export const prefixOf = (host: number): string => `collectd.${sourceOf(host).replaceAll('.', '_')}`;

/** A host's series, as Graphite names them. */
export function seriesOf(shape: Shape, host: number): string[] {
  const prefix = prefixOf(host);
  return range(SERIES_PER_HOST).map(
    (slot) => `${prefix}.${partsOf(shape, host, slot).join('.gauge.')}.value`,
  );
}

/** A host's metrics, as the catalog must have them. This does not go through the rules. */
export function metricsOf(shape: Shape, host: number): string[] {
  const parts = range(SERIES_PER_HOST).map((slot) => partsOf(shape, host, slot));
  return parts.filter(([, kind]) => kind !== 'errors').map((pair) => pair.join('.'));
}

export const providerFor = (name: string, url: string, moreRules: object[] = []) => ({
  name,
  connector: 'graphite',
  settings: { url, pattern: String.raw`^collectd\.(?P<source>[^.]+)\.(?P<metric>.+)$` },
  filters: [
    { action: 'discard', target: 'metric', pattern: String.raw`\.errors\.` },
    { action: 'sieve', target: 'source', pattern: '_example_net$' },
    { action: 'rewrite', target: 'source', pattern: '_', into: '.' },
    { action: 'rewrite', target: 'metric', pattern: String.raw`\.value$`, into: '' },
    {
      action: 'rewrite',
      target: 'metric',
      pattern: String.raw`^(.+)\.(?:derive|gauge|latency)\.(.+)`,
      into: '$1.$2',
    },
    ...moreRules,
  ],
});

/** A value for each minute since 1970. Three in four have two decimals, and the others all the digits of a rate. */
export function minuteValue(minute: number): number {
  const whole = (minute * 7919) % 10_007;
  return minute % 4 === 0 ? whole / 97 : whole / 100;
}
