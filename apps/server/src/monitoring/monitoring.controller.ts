import { Controller, Get, Header, Res } from '@nestjs/common';
import { ApiProduces, ApiTags } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { prometheusContentType } from 'prom-client';
import { Opens } from '../access/access';
import { HealthDto } from './health.dto';
import { HealthService } from './health.service';
import { Metrics } from './metrics';

/** These are outside the API's prefix. */
export const MONITORING_PATHS = ['healthz', 'readyz', 'metrics'];

@ApiTags('Monitoring')
@Controller()
export class MonitoringController {
  constructor(
    private readonly healths: HealthService,
    private readonly metrics: Metrics,
  ) {}

  /** 200 while the process answers */
  @Get('healthz')
  @Opens('public')
  health(): HealthDto {
    return this.healths.health();
  }

  /** 503 until each provider known at start has entries or has failed */
  @Get('readyz')
  @Opens('public')
  readiness(@Res({ passthrough: true }) reply: FastifyReply): HealthDto {
    const health = this.healths.health();
    if (health.status === 'starting') reply.status(503);
    return health;
  }

  /** Metrics for Prometheus */
  @Get('metrics')
  @Opens('read')
  @Header('Content-Type', prometheusContentType)
  @ApiProduces('text/plain')
  scrape(): Promise<string> {
    return this.metrics.registry.metrics();
  }
}
