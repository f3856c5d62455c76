import { join } from 'node:path';
import { fastifyStatic } from '@fastify/static';
import type { FastifyInstance } from 'fastify';

const ROOT = join(__dirname, '../../../../console');

const CONTENT_SECURITY_POLICY = [
  ...['default-src', 'base-uri', 'form-action', 'frame-ancestors'].map((directive) => `${directive} 'none'`),
  ...['script-src', 'style-src', 'img-src', 'connect-src'].map((directive) => `${directive} 'self'`),
].join('; ');

/** The files are public, since the page is where a token is asked for. All data comes through the API. */
export async function serveConsole(fastify: FastifyInstance, basePath: string): Promise<void> {
  await fastify.register(fastifyStatic, { root: ROOT, serve: false });
  const open = { config: { access: 'public' } } as const;

  fastify.get('/', open, (request, reply) => {
    // The page's URLs are relative to its folder.
    if (request.originalUrl.split('?')[0] === basePath) return reply.redirect(`${basePath}/`);
    const headers = { 'Content-Security-Policy': CONTENT_SECURITY_POLICY, 'Cache-Control': 'no-cache' };
    return reply.headers(headers).sendFile('index.html', { cacheControl: false });
  });
  // Their names hold a hash of their content.
  fastify.get<{ Params: { file: string } }>('/assets/:file', open, ({ params }, reply) =>
    /^\w[\w.-]*$/.test(params.file)
      ? reply.sendFile(`assets/${params.file}`, { immutable: true, maxAge: '1y' })
      : reply.callNotFound(),
  );
}
