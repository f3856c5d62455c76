export { type DaemonAddress, parseDaemonAddress } from './daemon-address';
export type { RrdHeader } from './header';
export { readHeader } from './rrd-file';
export { RrdcachedError, RrdFormatError } from './rrd.error';
export { RrdcachedClient } from './rrdcached-client';
