import { errorCode, messageOf } from '@metricat/base';
import { type ForwardProxy, proxyFor } from '@metricat/network';
import axios, { type AxiosRequestConfig, type AxiosResponse } from 'axios';
import { z, type ZodType } from 'zod';
import { EXIT, Failure } from '../failure';
import type { ClientOptions } from '../options';
import * as replies from '@metricat/replies';

const TIMEOUT_MS = 120_000;
const EXIT_CODES: Record<number, number> = {
  400: EXIT.invalid,
  413: EXIT.invalid,
  401: EXIT.denied,
  403: EXIT.denied,
};

/** The server said no. */
export class Refusal extends Failure {
  constructor(
    readonly status: number,
    message: string,
    readonly errors: { field: string; message: string }[],
  ) {
    super(status === 401 ? `${message} (use --token or METRICAT_TOKEN)` : message, EXIT_CODES[status]);
  }
}

export interface Reply<T> {
  body: T;
  total: number;
  /** What the X-Metricat headers say is amiss. */
  notices: Partial<Record<'partial' | 'warning' | 'unscored', string>>;
}

function noticesOf({ headers }: AxiosResponse): Reply<unknown>['notices'] {
  const notice = (name: string) => z.string().safeParse(headers[`x-metricat-${name}`]).data;
  return { partial: notice('partial'), warning: notice('warning'), unscored: notice('unscored') };
}

interface Server {
  /** For messages: it has no credentials. */
  place: string;
  base: URL;
  socketPath?: string;
  proxy?: ForwardProxy;
}

function locate(url: string): Server {
  if (url.startsWith('unix:'))
    return { place: url, base: new URL('http://localhost/api/v1'), socketPath: url.slice('unix:'.length) };
  const whole = url.includes('://') ? url : `http://${url}`;
  if (!/^https?:/.test(whole) || !URL.canParse(whole))
    throw new Failure('--url must be an http or https URL, or unix:PATH', EXIT.invalid);
  const { origin, pathname, search, hash } = new URL(whole);
  // A part of the password has been taken for the host.
  if ((pathname + search + hash).includes('@'))
    throw new Failure(
      '--url has an @ after its host: percent-encode any punctuation in a password',
      EXIT.invalid,
    );
  const base = new URL(whole.replace(/(?:\/api\/v1)?\/*$/, '/api/v1'));
  const proxy = proxyFor(base);
  return { place: origin + pathname + (proxy ? ` (through ${proxy.name})` : ''), base, proxy };
}

export class Api {
  private readonly server: Server;
  private readonly headers: Record<string, string>;

  constructor({ url, token }: ClientOptions) {
    this.server = locate(url.trim());
    this.headers = token ? { Authorization: `Bearer ${token}` } : {};
  }

  async request<T>(request: AxiosRequestConfig, schema: ZodType<T>): Promise<Reply<T>> {
    const { place, proxy } = this.server;
    const reply = await this.send(request).catch((error: unknown) => {
      const code = errorCode(error);
      const cause =
        code === 'ECONNREFUSED'
          ? `connection refused; is ${proxy ? 'the proxy' : '"metricat serve"'} running?`
          : messageOf(error) || code;
      throw new Failure(`no answer from ${place}: ${cause ?? 'unknown cause'}`, EXIT.unreachable);
    });
    const body = schema.safeParse(reply.data);
    if (reply.status < 300 && body.success)
      return { body: body.data, total: Number(reply.headers['x-total-records']), notices: noticesOf(reply) };
    const refusal = replies.refusal.safeParse(reply.data).data;
    if (reply.status >= 400 && refusal) throw new Refusal(reply.status, refusal.message, refusal.errors);
    throw new Failure(
      `${place} does not answer as metricat does (HTTP ${reply.status}${this.describeRedirect(reply)}): is the URL right?`,
      EXIT.unreachable,
    );
  }

  async get<T>(url: string, schema: ZodType<T>): Promise<T> {
    return (await this.request({ url }, schema)).body;
  }

  async post<T>(url: string, data: object, schema: ZodType<T>): Promise<T> {
    return (await this.request({ method: 'POST', url, data }, schema)).body;
  }

  /** Graphite's API is beside ours, under the same base path. A form has room for long targets. */
  graphite<T>(route: string, form: Record<string, string>, schema: ZodType<T>): Promise<Reply<T>> {
    const baseURL = this.server.base.href.replace(/api\/v1$/, 'graphite');
    return this.request({ method: 'POST', baseURL, url: route, data: new URLSearchParams(form) }, schema);
  }

  providers(): Promise<replies.Provider[]> {
    return this.get(replies.PROVIDER_LIST, z.array(replies.provider));
  }

  /** By name or id. Fails, before anything is done, if one is not there. */
  async findProviders(keys: string[]): Promise<replies.Provider[]> {
    const all = await this.providers();
    const found = keys.map((key) => {
      const provider = all.find(({ name }) => name === key) ?? all.find(({ id }) => id === key.toLowerCase());
      if (!provider) throw new Failure(`no provider has the name or id "${key}"`);
      return provider;
    });
    return [...new Set(found)];
  }

  status({ id }: replies.Provider): Promise<replies.Status> {
    return this.get(`providers/${id}/status`, replies.status);
  }

  /** Finds the schema of a connector's settings. */
  async schemas(): Promise<(connector: unknown) => replies.Schema | undefined> {
    const all = await this.get('connectors', replies.connectors);
    return (connector) =>
      all.find(({ name }) => name === (connector === 'rrdtool' ? 'rrd' : connector))?.schema;
  }

  private async send(request: AxiosRequestConfig): Promise<AxiosResponse<unknown>> {
    const { base, socketPath, proxy } = this.server;
    const client = axios.create({
      baseURL: base.href,
      socketPath,
      headers: this.headers,
      timeout: TIMEOUT_MS,
      maxRedirects: 0,
      validateStatus: null,
      proxy: false,
      ...(await proxy?.optionsFor(base, AbortSignal.timeout(TIMEOUT_MS))),
    });
    return client.request<unknown>(request);
  }

  private describeRedirect({ headers }: AxiosResponse): string {
    const location: unknown = headers.location;
    if (typeof location !== 'string' || !URL.canParse(location, this.server.base.href)) return '';
    const { origin, pathname } = new URL(location, this.server.base);
    return `, a redirect to ${origin}${pathname}`;
  }
}
