import type { FastifyInstance } from 'fastify';
import { actorOf } from '../access/access';
import { REQUEST_ID } from '../http/request-id';
import type { Log } from '../logging/log';
import type { Metrics } from './metrics';

export function observeRequests(fastify: FastifyInstance, metrics: Metrics, log: Log): void {
  fastify.addHook('onRequest', (request, reply, done) => {
    reply.header(REQUEST_ID, request.id).header('X-Content-Type-Options', 'nosniff');
    done();
  });
  fastify.addHook('onResponse', (request, { statusCode: status, elapsedTime }, done) => {
    // The route, not the URL, which may hold anything that a caller typed.
    const labels = { method: request.method, route: request.routeOptions.url ?? 'unknown', status };
    metrics.requestSeconds.observe(labels, elapsedTime / 1000);
    log.debug({ ...labels, ...actorOf(request), duration_ms: Math.round(elapsedTime) }, 'request');
    done();
  });
}
