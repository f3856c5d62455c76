import { setMaxListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { endpointOf } from '@metricat/network';
import { invalid } from '@metricat/validation';
import type { ZodType } from 'zod';
import { BackendError, hasStatus, TimeoutError, UnreachableError } from '../backend.error';
import { HostGuard } from '../bounds/host-guard';
import type { BackendContext } from '../connector';
import { readDocument } from '../json/json-reader';
import { ConnectionPool } from './connection-pool';
import { Credentials, HEAD_LENGTH } from './credentials';
import type { HttpSettings } from './http.settings';
import { describeNetworkError } from './network-errors';
import { headerOf, type Hop, type Response, Transport } from './transport';
import { parseUrl } from './url';
import { Watchdog } from './watchdog';

/** How a proxy that lets only GET through answers a POST. */
const POST_REFUSALS = [403, 405, 501];
const ERROR_BODY_BYTES = 16_384;
/** For a listing, which has connections of its own. Reads of points, which share theirs, only get slower and larger by it. */
const READ_AHEAD_BYTES = 256 * 1024;

/** How many requests one listing or reading has under way at a time. */
export const CONCURRENT_REQUESTS = 6;

export interface HttpRequest {
  /** Below the base URL. */
  path: string;
  query?: Record<string, string> | URLSearchParams;
  /** Makes it a POST: JSON, or for URLSearchParams a form, which goes by GET if POST is refused. */
  body?: object;
  /** What to send in place of JSON if POST is refused. */
  byGet?: HttpRequest;
  headers?: Record<string, string>;
  /** Ends this request alone. Its reason should be a BackendError. */
  signal?: AbortSignal;
}

export interface Reply {
  body: AsyncIterable<Buffer>;
  header: (name: string) => string | undefined;
  /** Makes text from the back end safe to put in a message. */
  quote: (text: string) => string;
}

function withoutPost({ body, byGet, ...rest }: HttpRequest): HttpRequest | undefined {
  if (!(body instanceof URLSearchParams)) return byGet;
  return { ...rest, query: new URLSearchParams([...new URLSearchParams(rest.query), ...body]) };
}

async function startOf(body: AsyncIterable<Buffer>): Promise<Buffer> {
  let start = Buffer.alloc(0);
  try {
    for await (const chunk of body) {
      start = Buffer.concat([start, chunk]);
      if (start.length >= ERROR_BODY_BYTES) break;
    }
  } catch {
    // The status already says that the request failed, and says it better.
  }
  return start;
}

/** Requests to one provider's back end. Replies are streamed, and failures name the URL and the cause. */
export class HttpClient {
  private readonly base: URL;
  private readonly credentials: Credentials;
  private readonly transport: Transport;
  private bytesReceived = 0;
  private isPostRefused = false;

  constructor(
    private readonly settings: HttpSettings,
    private readonly context: BackendContext,
    { tokenScheme = 'Bearer' } = {},
  ) {
    const url = parseUrl(settings.url);
    if (!url) throw new BackendError('the URL is not valid');
    this.base = new URL(url.origin + url.pathname.replace(/\/*$/, '/'));
    this.credentials = new Credentials(settings, url, tokenScheme);
    const guard = new HostGuard(context.bounds);
    const refusal = guard.refusalOf(endpointOf(url));
    if (refusal) throw invalid('settings.url', `is refused: ${refusal}`);

    const pool = context.connections ?? new ConnectionPool(READ_AHEAD_BYTES);
    this.transport = new Transport(this.base, this.credentials.headers, guard, pool.agentsFor(settings));
    setMaxListeners(0, context.signal);
    if (!context.connections) context.signal.addEventListener('abort', () => pool.close());
  }

  /** Yields what `parse` makes of a successful reply. Any failure, its own too, becomes a BackendError. */
  async *stream<T>(request: HttpRequest, parse: (reply: Reply) => AsyncIterable<T>): AsyncGenerator<T> {
    const byGet = withoutPost(request);
    if (!byGet || !this.isPostRefused) {
      try {
        yield* this.exchange(request, parse);
        return;
      } catch (error) {
        if (!byGet || !hasStatus(error, ...POST_REFUSALS)) throw error;
        this.isPostRefused = true;
      }
    }
    yield* this.exchange({ ...byGet, signal: request.signal }, parse);
  }

  /** Like `stream`, for a reply that gives one result. */
  async read<T>(request: HttpRequest, parse: (reply: Reply) => Promise<T>): Promise<T> {
    const results = this.stream(request, async function* (reply) {
      yield await parse(reply);
    });
    for await (const result of results) return result;
    throw new Error('unreachable: the parser yields once');
  }

  /** For replies that are small by nature. */
  json<T>(request: HttpRequest, schema: ZodType<T>): Promise<T> {
    return this.read(request, ({ body }) => readDocument(body, schema));
  }

  private async *exchange<T>(
    request: HttpRequest,
    parse: (reply: Reply) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    const url = new URL(request.path, this.base);
    const target = `${request.body ? 'POST' : 'GET'} ${url.href}`;
    url.search = new URLSearchParams(request.query).toString();

    const signal = request.signal
      ? AbortSignal.any([this.context.signal, request.signal])
      : this.context.signal;
    const watchdog = new Watchdog(this.settings.timeout, signal);
    const hop: Hop = { url, isRedirected: false };
    let response: Response | undefined;
    try {
      const opened = (response = await this.transport.follow(hop, request, watchdog));
      const body = this.metered(watchdog.watch(response.data));
      const quote = (text: string) => this.credentials.quote(text, hop.proxy?.auth);
      if (response.status < 200 || response.status > 299) {
        const start = await startOf(body);
        // The end of a body that was cut could be half of a secret.
        const said = quote(start.toString()).slice(
          0,
          start.length < ERROR_BODY_BYTES ? undefined : HEAD_LENGTH,
        );
        throw new BackendError(`HTTP ${response.status}${said && `: ${said}`}`, response.status);
      }
      yield* parse({ body, quote, header: (name) => headerOf(opened, name) });
    } catch (error) {
      this.context.signal.throwIfAborted();
      const status = error instanceof BackendError ? error.status : undefined;
      const Silence = error instanceof TimeoutError ? TimeoutError : UnreachableError;
      throw new (response ? BackendError : Silence)(
        `${target}${this.describeDetour(hop)}: ${describeNetworkError(error)}`,
        status,
      );
    } finally {
      response?.data.destroy();
      watchdog.release();
    }
  }

  private async *metered(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    const { limit, name } = this.context.bounds.bytes;
    for await (const chunk of body) {
      this.bytesReceived += chunk.length;
      if (this.bytesReceived > limit)
        throw new BackendError(`the back end sent more than ${limit} bytes (${name})`);
      yield chunk;
      // Lets more arrive: each chunk costs every layer of a reader the same, however small it is.
      if (!this.context.connections) await setImmediate();
    }
  }

  /** A redirect's query is left out: it may hold a signature, or all of our own query. */
  private describeDetour({ url, isRedirected, proxy }: Hop): string {
    const detours = [
      ...(isRedirected ? [`redirected to ${this.credentials.quote(url.origin + url.pathname)}`] : []),
      ...(proxy ? [`through ${proxy.name}`] : []),
    ];
    return detours.length > 0 ? ` (${detours.join(', ')})` : '';
  }
}
