import { Controller, MethodNotAllowedException, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { GRAPHITE_PREFIX, GraphiteRoute } from '../graphite-route';

/** graphite-web's routes that store something. Anyone who may read is told why they do not work. */
@ApiExcludeController()
@Controller(GRAPHITE_PREFIX)
export class WritesController {
  @GraphiteRoute(['tags/tagSeries', 'tags/tagMultiSeries', 'tags/delSeries', 'events'])
  refuse(@Res({ passthrough: true }) reply: FastifyReply): never {
    reply.header('allow', '');
    throw new MethodNotAllowedException(
      "metricat's Graphite API only reads: its series, tags and events come from the providers' back ends",
    );
  }
}
