import { messageOf } from '@metricat/base';
import type { ZodType } from 'zod';
import { BackendError, hasStatus } from '../backend.error';
import type { HttpClient, HttpRequest, Reply } from '../http/http-client';
import { conform, type OtherValue, readEvents, type Route, unexpected } from '../json/json-reader';

/** Thanos and VictoriaMetrics' cluster are to fail rather than leave a store out. Prometheus ignores these. */
const WHOLE_ANSWERS = { partial_response: 'false', deny_partial_response: '1' };
const TOO_LARGE = 413;
const FAILED_QUERY = 422;

export const tooLarge = (detail: string) => new BackendError(detail, TOO_LARGE);

export const isOverServerLimit = (error: unknown): boolean =>
  hasStatus(error, 400, 422, 500) && /limit|exceed|too many|more than|maximum/i.test(messageOf(error));

/** A cap of the server's, or ours, was met: asking for less may succeed. */
export const isTooLarge = (error: unknown): boolean =>
  hasStatus(error, TOO_LARGE) || isOverServerLimit(error);

/** What a reply says about itself, before and after its data. */
export class Envelope {
  private isSuccess = false;

  constructor(private readonly quote: Reply['quote']) {}

  /** Throws on any sign that the answer is not whole. */
  note({ path: [key], value }: OtherValue): void {
    this.isSuccess ||= key === 'status' && value === 'success';
    if (key === 'error') throw new BackendError(this.quote(String(value)), FAILED_QUERY);
    if (key === 'isPartial' && value === true) throw new BackendError('the answer is marked partial');
    if (key === 'warnings' && Array.isArray(value) && value.length > 0) {
      const warning = `the answer may be incomplete: ${this.quote(value.join('; '))}`;
      throw /truncated/.test(warning) ? tooLarge(warning) : new BackendError(warning);
    }
  }

  close(hasData: boolean): void {
    if (!this.isSuccess || !hasData) throw unexpected('it has no "status" of success, or no "data"');
  }
}

export function requestFor(path: string, parameters: [string, string][]): HttpRequest {
  const form = new URLSearchParams([...parameters, ...Object.entries(WHOLE_ANSWERS)]);
  // The values of a label are offered to GET alone.
  return { path: `api/v1/${path}`, ...(path.startsWith('label/') ? { query: form } : { body: form }) };
}

/** A warning may follow the data that it is about, so nothing is given out before the reply has ended. */
async function readWhole<T>(
  { body, quote }: Reply,
  route: Route,
  take: (items: unknown[]) => T[],
  most: number,
): Promise<T[]> {
  const all: T[] = [];
  const envelope = new Envelope(quote);
  let hasData = false;
  for await (const event of readEvents(body, route)) {
    hasData ||= event.path.length === route.length && event.path.at(-1) === route.at(-1);
    if ('items' in event) for (const item of take(event.items)) all.push(item);
    else envelope.note(event);
    if (all.length >= most) throw tooLarge(`the answer has ${most} series or more`);
  }
  envelope.close(hasData);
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
  return client.read(requestFor(path, parameters), (reply) =>
    readWhole(reply, route, (batch) => conform(batch, items).map(keep), most),
  );
}
