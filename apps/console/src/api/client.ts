import { type FieldError, refusal } from '@metricat/replies';
import type { ZodType } from 'zod';
import { serverClock } from './server-clock';

const TOKEN_KEY = 'metricat.token';

export type Query = Record<string, string | number | string[] | undefined>;

/** Graphite's API, as a path of ours. */
export const GRAPHITE = '../../graphite';

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status = 0,
    readonly errors: FieldError[] = [],
  ) {
    super(message);
  }
}

/** It lasts as long as the tab. `changes` fires when it is replaced, or turned down. */
export const token = {
  changes: new EventTarget(),
  get: () => sessionStorage.getItem(TOKEN_KEY) ?? undefined,
  set(value: string | undefined): void {
    if (value) sessionStorage.setItem(TOKEN_KEY, value);
    else sessionStorage.removeItem(TOKEN_KEY);
    this.changes.dispatchEvent(new Event('change'));
  },
};

export function queryString(query: Query): string {
  const given = Object.entries(query).flatMap(([key, values]) =>
    [values].flat().flatMap((value) => (value === undefined || value === '' ? [] : [[key, String(value)]])),
  );
  return given.length > 0 ? `?${new URLSearchParams(given).toString()}` : '';
}

interface Options {
  query?: Query;
  /** Sent as JSON, unless it is a form. */
  body?: object;
  signal?: AbortSignal;
  /** To try in place of the stored one. */
  token?: string;
}

/** The path is relative to the page, and so works under any base path. Throws an ApiError. */
export async function send(
  method: string,
  path: string,
  { query = {}, body, signal, token: bearer = token.get() }: Options = {},
): Promise<Response> {
  const isForm = body instanceof URLSearchParams;
  const headers = {
    // Keeps the browser from asking for a password itself.
    'X-Requested-With': 'console',
    ...(bearer && { Authorization: `Bearer ${bearer}` }),
    ...(body && !isForm && { 'Content-Type': 'application/json' }),
  };
  const reply = await fetch(`api/v1/${path}${queryString(query)}`, {
    method,
    headers,
    body: isForm ? body : JSON.stringify(body),
    signal,
  }).catch(() => {
    throw new ApiError('The server cannot be reached');
  });
  serverClock.set(reply.headers.get('Date'));
  if (reply.ok) return reply;
  if (reply.status === 401 && bearer !== undefined && bearer === token.get()) token.set(undefined);
  const said = refusal.safeParse(await reply.json().catch(() => undefined)).data;
  throw new ApiError(
    said?.message ?? `The server answered with HTTP ${reply.status}`,
    reply.status,
    said?.errors,
  );
}

export async function ask<T>(
  method: string,
  path: string,
  schema: ZodType<T>,
  options?: Options,
): Promise<T> {
  return schema.parse(await (await send(method, path, options)).json());
}

export async function getPage<T>(
  path: string,
  schema: ZodType<T>,
  options: Options,
): Promise<{ items: T; total: number }> {
  const reply = await send('GET', path, options);
  return { items: schema.parse(await reply.json()), total: Number(reply.headers.get('X-Total-Records')) };
}

export const asApiError = (error: unknown): ApiError =>
  error instanceof ApiError ? error : new ApiError("The server's reply could not be read");
