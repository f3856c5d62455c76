import { Busboy } from '@fastify/busboy';
import { BadRequestException } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** This GET is also a POST, whose body may be a form. Only for reads: any web page can send one. */
    takesForms?: boolean;
  }
}

/** A handler of Nest's has one method, or all of them and no route options. */
export function routeFormPosts(fastify: FastifyInstance): void {
  fastify.addHook('onRoute', (route) => {
    if (route.config?.takesForms && route.method === 'GET') route.method = ['GET', 'POST'];
  });
}

function multipartFields(body: Buffer, type: string): Promise<URLSearchParams> {
  const fields = new URLSearchParams();
  return new Promise<URLSearchParams>((resolve, reject) => {
    const parser = new Busboy({ headers: { 'content-type': type }, limits: { fieldSize: body.length } });
    parser.on('field', (name, value) => fields.append(name, value));
    parser.on('file', (_name, content) => content.on('error', reject).resume());
    parser.on('error', reject).on('finish', () => resolve(fields));
    parser.end(body);
  }).catch(() => {
    throw new BadRequestException('the body is not a whole multipart form');
  });
}

/** The fields of a form in either encoding; undefined if the type is not that of a form. */
export async function parseForm(body: Buffer, type: string): Promise<URLSearchParams | undefined> {
  if (/^multipart\/form-data\b/i.test(type)) return multipartFields(body, type);
  return /^application\/x-www-form-urlencoded\b/i.test(type)
    ? new URLSearchParams(body.toString())
    : undefined;
}
