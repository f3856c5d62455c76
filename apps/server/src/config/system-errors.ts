import { getSystemErrorMap } from 'node:util';
import { messageOf } from '@metricat/base';

/** The cause alone, such as "permission denied", for a message that names the path or the address itself. */
export function describeSystemError(error: unknown): string {
  const errno = error instanceof Error && 'errno' in error ? Number(error.errno) : NaN;
  return getSystemErrorMap().get(errno)?.[1] ?? messageOf(error).replace(/^SQLITE_\w+: /, '');
}
