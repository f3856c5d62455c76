import type { IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';

const OUTSIDE = '/outside-base-path';

/** Takes the base path off before routing, so that routes and `allow` rules are the same under any. */
export function stripBasePath(basePath: string): ((request: IncomingMessage) => string) | undefined {
  if (basePath === '') return undefined;
  return ({ url = '' }) => {
    const rest = url.slice(basePath.length);
    if (!url.startsWith(basePath) || !/^(?:[/?]|$)/.test(rest)) return OUTSIDE;
    return rest.startsWith('/') ? rest : `/${rest}`;
  };
}

export function answerOutsideBasePath(fastify: FastifyInstance, basePath: string): void {
  if (basePath === '') return;
  fastify.all(OUTSIDE, { config: { access: 'public', takesForms: true } }, (_request, reply) =>
    reply.status(404).send({ message: `this instance is served under ${basePath}` }),
  );
}
