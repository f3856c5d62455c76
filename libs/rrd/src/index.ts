export type { RowRequest } from './archive-choice';
export { type DaemonAddress, parseDaemonAddress } from './daemon-address';
export { type Admission, readRows, type Rows } from './rows';
export { readHeader } from './rrd-file';
export { RefusedCommandError, RrdcachedError, RrdFormatError } from './rrd.error';
export { RrdcachedClient } from './rrdcached-client';
