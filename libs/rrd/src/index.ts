export { type DaemonAddress, parseDaemonAddress } from './daemon-address';
export { readRowsAside } from './reader-threads';
export { type Admission, readRows, type Rows } from './rows';
export type { FileRequest } from './rows.worker';
export { readHeader } from './rrd-file';
export { RefusedCommandError, RrdcachedError, RrdFormatError } from './rrd.error';
export { RrdcachedClient } from './rrdcached-client';
