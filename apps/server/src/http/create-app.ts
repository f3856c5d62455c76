import { constants } from 'node:zlib';
import compress from '@fastify/compress';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { AppModule } from '../app.module';
import { type Core, CoreModule } from '../core.module';
import { API_PREFIX } from './api-prefix';
import { acceptJsonBodies } from './json-body';
import { LARGE_REPLY_LENGTH } from './json-reply';
import { serveOpenApi } from './openapi';

export async function createApp(core: Core): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({ routerOptions: { ignoreTrailingSlash: true } });
  const root = { module: AppModule, imports: [CoreModule.of(core)] };
  const app = await NestFactory.create<NestFastifyApplication>(root, adapter, {
    logger: false,
    bodyParser: false,
    abortOnError: false,
  });
  app.setGlobalPrefix(API_PREFIX);
  acceptJsonBodies(adapter.getInstance());
  await app.register(compress, {
    threshold: LARGE_REPLY_LENGTH,
    encodings: ['gzip'],
    zlibOptions: { level: constants.Z_BEST_SPEED },
    globalDecompression: false,
  });
  serveOpenApi(app);
  return app;
}
