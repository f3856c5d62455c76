import { messageOf } from '@metricat/base';
import type { ZodType } from 'zod';
import { BackendError, hasStatus } from '../backend.error';
import type { HttpClient, HttpRequest, Reply } from '../http/http-client';
import { conform, readEvents, type Route, unexpected } from '../json/json-reader';

/** Thanos and VictoriaMetrics' cluster are to fail rather than leave a store out. Prometheus ignores these. */
const WHOLE_ANSWERS = { partial_response: 'false', deny_partial_response: '1' };
const TOO_LARGE = 413;

export const tooLarge = (detail: string) => new BackendError(detail, TOO_LARGE);

/** A cap of the server's, or ours, was met: asking for less may succeed. */
export const isTooLarge = (error: unknown): boolean =>
  hasStatus(error, TOO_LARGE) ||
  (hasStatus(error, 400, 422, 500) && /limit|exceed|too many|maximum/i.test(messageOf(error)));

/** A warning may follow the data that it is about, so nothing is given out before the reply has ended. */
async function readWhole<T>(
  { body, quote }: Reply,
  route: Route,
  take: (items: unknown[]) => T[],
  most: number,
): Promise<T[]> {
  const all: T[] = [];
  let isSuccess = false;
  let hasData = false;
  for await (const event of readEvents(body, route)) {
    hasData ||= event.path.length === route.length && event.path.at(-1) === route.at(-1);
    if ('items' in event) {
      for (const item of take(event.items)) all.push(item);
      if (all.length >= most) throw tooLarge(`the answer has ${most} series or more`);
      continue;
    }
    const {
      path: [key],
      value,
    } = event;
    isSuccess ||= key === 'status' && value === 'success';
    if (key === 'error') throw new BackendError(quote(String(value)));
    if (key === 'isPartial' && value === true) throw new BackendError('the answer is marked partial');
    if (key === 'warnings' && Array.isArray(value) && value.length > 0) {
      const warning = `the answer may be incomplete: ${quote(value.join('; '))}`;
      throw /truncated/.test(warning) ? tooLarge(warning) : new BackendError(warning);
    }
  }
  if (!isSuccess || !hasData) throw unexpected('it has no "status" of success, or no "data"');
  return all;
}

export interface Call<T, R> {
  /** Below api/v1. */
  path: string;
  parameters: [string, string][];
  /** To the list in the reply. */
  route: Route;
  items: ZodType<T[]>;
  /** What to keep of each item. */
  keep: (item: T) => R;
  /** With this many items, the answer is too large. */
  most?: number;
}

/** Fails on any sign that the answer is not whole. */
export function call<T, R>(
  client: HttpClient,
  { path, parameters, route, items, keep, most = Infinity }: Call<T, R>,
): Promise<R[]> {
  const form = new URLSearchParams([...parameters, ...Object.entries(WHOLE_ANSWERS)]);
  // The values of a label are offered to GET alone.
  const request: HttpRequest = {
    path: `api/v1/${path}`,
    ...(path.startsWith('label/') ? { query: form } : { body: form }),
  };
  return client.read(request, (reply) =>
    readWhole(reply, route, (batch) => conform(batch, items).map(keep), most),
  );
}
