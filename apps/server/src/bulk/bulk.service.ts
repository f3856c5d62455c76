import type { Readable } from 'node:stream';
import { check, invalid } from '@metricat/validation';
import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import type { FastifyRequest, LightMyRequestResponse } from 'fastify';
import { PAGE_HEADERS } from '../access/page-origin';
import { Config } from '../config/config';
import { API_PREFIX } from '../http/api-prefix';
import { pastLimit } from '../http/input-limits';
import { TOTAL_RECORDS } from '../http/json-reply';
import { REQUEST_ID } from '../http/request-id';
import { type BulkReplyDto, BulkRequestDto } from './bulk.dto';

/** All that the gate decides by. X-Confirm-Action is left out on purpose. */
const PASSED_ON = ['authorization', ...PAGE_HEADERS];
const PASSED_BACK = ['Location', TOTAL_RECORDS];
/** Marks the inner requests, whatever way their path is spelled. */
const INNER_REQUEST = 'x-metricat-bulk';

function pathOf({ endpoint, params }: BulkRequestDto, field: string): string {
  const url = new URL(`${API_PREFIX}/${endpoint.replace(/^\/+/, '')}`, 'http://bulk');
  if (!url.pathname.startsWith(`${API_PREFIX}/`))
    throw invalid(`${field}.endpoint`, `must be a path below ${API_PREFIX}`);
  for (const [name, value] of Object.entries(params ?? {}))
    if (value !== null) url.searchParams.set(name, String(value));
  return url.pathname + url.search;
}

/** Undefined if there is more than `room`. */
async function readWithin(stream: Readable, room: number): Promise<Buffer | undefined> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    if (chunk instanceof Uint8Array) chunks.push(chunk);
    size += chunks.at(-1)?.length ?? 0;
    if (size > room) return undefined;
  }
  return Buffer.concat(chunks);
}

function toDto({ statusCode, headers }: LightMyRequestResponse, body: string): BulkReplyDto {
  const passed = PASSED_BACK.filter((name) => name.toLowerCase() in headers);
  const isJson = body !== '' && String(headers['content-type']).startsWith('application/json');
  return {
    status: statusCode,
    headers: Object.fromEntries(passed.map((name) => [name, [String(headers[name.toLowerCase()])]])),
    data: isJson ? JSON.parse(body) : body || null,
  };
}

/** Each request goes through the router and the gate like any other, with the caller's own rights. */
@Injectable()
export class BulkService implements BeforeApplicationShutdown {
  private readonly running = new Set<Promise<unknown>>();

  constructor(private readonly config: Config) {}

  run(body: unknown, outer: FastifyRequest): Promise<BulkReplyDto[]> {
    const replies = this.runEach(body, outer).finally(() => this.running.delete(replies));
    this.running.add(replies);
    return replies;
  }

  /** Once Fastify is closing, it takes no inner request. */
  async beforeApplicationShutdown(): Promise<void> {
    while (this.running.size > 0) await Promise.allSettled(this.running);
  }

  private async runEach(body: unknown, outer: FastifyRequest): Promise<BulkReplyDto[]> {
    if (INNER_REQUEST in outer.headers) throw invalid('endpoint', 'cannot be another bulk request');
    const requests = this.parse(body);
    const headers = {
      ...Object.fromEntries(Object.entries(outer.headers).filter(([name]) => PASSED_ON.includes(name))),
      [INNER_REQUEST]: '1',
      [REQUEST_ID]: outer.id,
      'content-type': 'application/json',
    };

    const replies: BulkReplyDto[] = [];
    let room = this.config.limits.bulk_reply_bytes;
    for (const request of requests) {
      if (outer.socket.destroyed) break;
      const reply = await outer.server.inject({
        ...request,
        headers,
        remoteAddress: outer.ip,
        payloadAsStream: true,
      });
      const content = await readWithin(reply.stream(), room);
      if (!content) {
        reply.raw.res.destroy();
        break;
      }
      room -= content.length;
      replies.push(toDto(reply, content.toString()));
    }
    // What ran before the limit has had its effect, so its replies must still be given.
    const message = `the replies have more than ${this.config.limits.bulk_reply_bytes} bytes (limits.bulk_reply_bytes)`;
    return requests.map(
      (_, position) => replies[position] ?? { status: 413, headers: {}, data: { message } },
    );
  }

  private parse(body: unknown) {
    const { limits, http } = this.config;
    if (!Array.isArray(body)) throw invalid('body', 'must be a list of requests');
    if (body.length > limits.bulk_requests) throw pastLimit('body', 'requests', limits, 'bulk_requests');
    return body.map((item, position) => {
      const request = check(BulkRequestDto, item, { path: `[${position}]` });
      const { method, data = null } = request;
      const url = http.base_path + pathOf(request, `[${position}]`);
      return { method, url, payload: data === null ? undefined : JSON.stringify(data) };
    });
  }
}
