/** The bytes are not a whole RRD file. */
export class RrdFormatError extends Error {
  override readonly name = 'RrdFormatError';
}

/** rrdcached could not be reached, or refused a command. */
export class RrdcachedError extends Error {
  override readonly name = 'RrdcachedError';
}

/** A negative status line: the daemon understood, and the connection is still good. */
export class RefusedCommandError extends RrdcachedError {}
