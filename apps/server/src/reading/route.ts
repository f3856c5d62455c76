import { VIA_HEADER } from '@metricat/connectors';
import { HttpException, HttpStatus } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';

/** The instances that a read has come through, and this one. Throws if it has been here before. */
export function routeOf({ headers }: FastifyRequest, ownId: string): string[] {
  const earlier: string[] = String(headers[VIA_HEADER] ?? '').match(/[\w-]+/g) ?? [];
  if (earlier.includes(ownId))
    throw new HttpException('this request has come round to the same instance', HttpStatus.LOOP_DETECTED);
  return [...earlier, ownId];
}
