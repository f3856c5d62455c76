import axios, { type AxiosRequestConfig, isAxiosError } from 'axios';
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

/** `place` is for messages, and has no password. */
function locate(url: string): { place: string; config: AxiosRequestConfig } {
  if (url.startsWith('unix:'))
    return {
      place: url,
      config: { socketPath: url.slice('unix:'.length), baseURL: 'http://localhost/api/v1', proxy: false },
    };
  const whole = url.includes('://') ? url : `http://${url}`;
  if (!/^https?:/.test(whole) || !URL.canParse(whole))
    throw new Failure('--url must be an http or https URL, or unix:PATH', EXIT.invalid);
  const { origin, pathname } = new URL(whole);
  return { place: origin + pathname, config: { baseURL: whole.replace(/(?:\/api\/v1)?\/*$/, '/api/v1') } };
}

export class Api {
  private readonly place: string;
  private readonly config: AxiosRequestConfig;

  constructor({ url, token }: ClientOptions) {
    const { place, config } = locate(url);
    this.place = place;
    this.config = {
      ...config,
      timeout: TIMEOUT_MS,
      maxRedirects: 0,
      validateStatus: null,
      headers: token ? { Authorization: `Bearer ${token.trim()}` } : {},
    };
  }

  async request<T>(request: AxiosRequestConfig, schema: ZodType<T>): Promise<{ body: T; total: number }> {
    const reply = await axios
      .create(this.config)
      .request<unknown>(request)
      .catch((error: unknown) => {
        if (!isAxiosError(error)) throw error;
        const cause =
          error.code === 'ECONNREFUSED'
            ? 'connection refused; is "metricat serve" running?'
            : error.message || error.code;
        throw new Failure(`no answer from ${this.place}: ${cause ?? 'unknown cause'}`, EXIT.unreachable);
      });
    const body = schema.safeParse(reply.data);
    if (reply.status < 300 && body.success)
      return { body: body.data, total: Number(reply.headers['x-total-records']) };
    const refusal = replies.refusal.safeParse(reply.data).data;
    if (reply.status >= 400 && refusal) throw new Refusal(reply.status, refusal.message, refusal.errors);
    throw new Failure(
      `${this.place} does not answer as metricat does (HTTP ${reply.status}): is the URL right?`,
      EXIT.unreachable,
    );
  }

  async get<T>(url: string, schema: ZodType<T>): Promise<T> {
    return (await this.request({ url }, schema)).body;
  }

  async post<T>(url: string, data: object, schema: ZodType<T>): Promise<T> {
    return (await this.request({ method: 'POST', url, data }, schema)).body;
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
}
