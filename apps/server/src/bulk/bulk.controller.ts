import { check, invalid } from '@metricat/validation';
import { Body, Controller, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { API_PREFIX } from '../http/api-prefix';
import { TOTAL_RECORDS } from '../http/json-reply';
import { ChangesNothing } from '../http/read-only.guard';
import { BulkReplyDto, BulkRequestDto } from './bulk.dto';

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

@ApiTags('Service')
@Controller('bulk')
export class BulkController {
  /** Make several requests, one after another */
  @Post()
  @HttpCode(200)
  @ChangesNothing()
  @ApiBody({ type: [BulkRequestDto] })
  async run(@Body() body: unknown, @Req() outer: FastifyRequest): Promise<BulkReplyDto[]> {
    if (INNER_REQUEST in outer.headers) throw invalid('endpoint', 'cannot be another bulk request');
    if (!Array.isArray(body)) throw invalid('body', 'must be a list of requests');
    const requests = body.map((item, position) => {
      const request = check(BulkRequestDto, item, { path: `[${position}]` });
      return { method: request.method, url: pathOf(request, `[${position}]`), data: request.data };
    });

    const replies: BulkReplyDto[] = [];
    for (const { method, url, data } of requests) {
      // Each goes through the router and the guards like any other. X-Confirm-Action is not passed on.
      const reply = await outer.server.inject({
        method,
        url,
        headers: { [INNER_REQUEST]: '1', 'content-type': 'application/json' },
        payload: data === undefined || data === null ? undefined : JSON.stringify(data),
      });
      const headers = PASSED_BACK.filter((name) => name.toLowerCase() in reply.headers);
      const isJson =
        reply.body !== '' && String(reply.headers['content-type']).startsWith('application/json');
      replies.push({
        status: reply.statusCode,
        headers: Object.fromEntries(
          headers.map((name) => [name, [String(reply.headers[name.toLowerCase()])]]),
        ),
        data: isJson ? reply.json<unknown>() : reply.body || null,
      });
    }
    return replies;
  }
}
