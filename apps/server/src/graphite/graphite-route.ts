import { applyDecorators, Get } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';

/** It is outside the API's prefix. */
export const GRAPHITE_PREFIX = 'graphite';

/** A read, by GET or by POST of a form: Graphite's clients use both alike. */
export const GraphiteRoute = (path: string | string[]): MethodDecorator =>
  applyDecorators(Get(path), RouteConfig({ access: 'read', takesForms: true }));
