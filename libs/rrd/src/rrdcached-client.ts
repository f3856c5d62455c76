import type { LookupAddress } from 'node:dns';
import { connect, type Socket } from 'node:net';
import type { DaemonAddress } from './daemon-address';
import { RrdcachedError } from './rrd.error';

const MAX_COMMAND_BYTES = 4096;
const MAX_LINE_LENGTH = 1024 * 1024;

/** A negative status line: the daemon understood, and the connection is still good. */
export class RefusedCommandError extends RrdcachedError {}

function commandLine(words: string[]): string {
  if (words.some((word) => /[\n\r\0]/.test(word)))
    throw new RefusedCommandError('a name cannot hold a line break');
  const line = `${words.map((word) => word.replace(/[ \\]/g, '\\$&')).join(' ')}\n`;
  if (Buffer.byteLength(line) >= MAX_COMMAND_BYTES)
    throw new RefusedCommandError('the name is too long for rrdcached');
  return line;
}

async function* linesOf(socket: Socket): AsyncGenerator<string, never> {
  let pending = '';
  for await (const chunk of socket.setEncoding('utf8')) {
    const lines = (pending + String(chunk)).split('\n');
    pending = lines.pop() ?? '';
    if (pending.length > MAX_LINE_LENGTH) throw new Error('the reply is not from rrdcached');
    yield* lines;
  }
  throw new Error('the connection was closed');
}

interface ClientOptions {
  /** The addresses of the daemon's host. */
  resolved: LookupAddress[];
  timeoutMs: number;
  signal: AbortSignal;
}

/** One connection to rrdcached. Send one command at a time. */
export class RrdcachedClient {
  private readonly socket: Socket;
  private readonly lines: AsyncGenerator<string, never>;

  constructor(address: DaemonAddress, { resolved, timeoutMs, signal }: ClientOptions) {
    this.socket = connect({
      ...address,
      autoSelectFamily: true,
      lookup: (_host, _options, done) => done(null, resolved),
      signal,
      timeout: timeoutMs,
      noDelay: true,
    });
    this.socket.on('timeout', () => this.socket.destroy(new Error(`no answer for ${timeoutMs / 1000} s`)));
    // The socket keeps its error, and the next read throws it.
    this.socket.on('error', () => undefined);
    this.lines = linesOf(this.socket);
  }

  /** Has the updates that the daemon holds for a file written to it. */
  async flush(file: string): Promise<void> {
    await this.send('FLUSH', file);
  }

  close(): void {
    this.socket.destroy();
  }

  private async send(...words: string[]): Promise<string[]> {
    this.socket.write(commandLine(words));
    const [, count, text = ''] = /^(-?\d+) (.*)$/s.exec(await this.nextLine()) ?? [];
    if (count === undefined) throw new RrdcachedError('the reply is not from rrdcached');
    if (Number(count) < 0) throw new RefusedCommandError(text);
    const lines: string[] = [];
    while (lines.length < Number(count)) lines.push(await this.nextLine());
    return lines;
  }

  private async nextLine(): Promise<string> {
    try {
      const next = await this.lines.next();
      if (next.done) throw new Error('the connection was closed');
      return next.value;
    } catch (error) {
      throw new RrdcachedError(error instanceof Error ? error.message : String(error));
    }
  }
}
