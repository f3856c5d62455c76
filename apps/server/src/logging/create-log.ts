import { isatty } from 'node:tty';
import pino from 'pino';
import type { Config } from '../config/config';
import { describeSystemError } from '../config/system-errors';
import { FoldingLog } from './folding-log';

const STDOUT = 1;
const LEVELS: Record<string, string> = { warning: 'warn', notice: 'info' };
/** What is kept while the log cannot be written. */
const MAX_BACKLOG_BYTES = 1024 * 1024;

function openDestination(path: string | undefined) {
  try {
    const destination = pino.destination({ dest: path ?? STDOUT, sync: true, maxLength: MAX_BACKLOG_BYTES });
    // A full disk or a closed pipe must not end the service.
    return destination.on('error', () => undefined);
  } catch (error) {
    throw new Error(`logger.file.path: cannot write to ${path ?? '-'}: ${describeSystemError(error)}`, {
      cause: error,
    });
  }
}

/** `reopen` starts the file anew, after it has been rotated. */
export async function createLog({
  file,
  format,
}: Config['logger']): Promise<{ log: FoldingLog; reopen(): void }> {
  const path = file.path === '' || file.path === '-' ? undefined : file.path;
  const isTerminal = path === undefined && isatty(STDOUT);
  const destination = openDestination(path);
  const stream =
    format === 'text' || (format === 'auto' && isTerminal)
      ? (await import('pino-pretty')).default({
          destination,
          singleLine: true,
          colorize: isTerminal && !process.env.NO_COLOR,
          translateTime: 'SYS:yyyy-mm-dd HH:MM:ss',
        })
      : destination;
  const options = {
    base: undefined,
    level: LEVELS[file.level] ?? file.level,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level: string) => ({ level }) },
  };
  return {
    log: new FoldingLog(pino(options, stream)),
    reopen: () => path !== undefined && destination.reopen(),
  };
}
