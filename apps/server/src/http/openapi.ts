import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { description, version } from '../../../../package.json';
import type { Config } from '../config/config';
import { API_PREFIX } from './api-prefix';
import { ErrorDto } from './error.dto';

/** The generator calls a wildcard `{path}` in the route, but `*` among its parameters. */
function nameWildcards(document: OpenAPIObject): OpenAPIObject {
  for (const parameter of Object.values(document.paths).flatMap(({ get }) => get?.parameters ?? [])) {
    if ('name' in parameter && parameter.name === '*') parameter.name = 'path';
  }
  return document;
}

const DOCUMENT_PATH = `${API_PREFIX}/openapi.json`;

export function serveOpenApi(app: NestFastifyApplication, http: Config['http']): void {
  app
    .getHttpAdapter()
    .getInstance()
    .addHook('onRoute', (route) => {
      if (route.url === DOCUMENT_PATH || /^\/docs(?:\/|$)/.test(route.url))
        route.config = { ...route.config, access: 'read' };
    });
  const outline = new DocumentBuilder()
    .setTitle('metricat')
    .setDescription(description)
    .setVersion(http.expose_version ? version : 'v1')
    .addServer(http.base_path || '/')
    .addBearerAuth({ type: 'http', bearerFormat: 'token' })
    .addSecurityRequirements('bearer')
    .addGlobalResponse({ status: 'default', description: 'An error', type: ErrorDto })
    .build();
  SwaggerModule.setup('docs', app, () => nameWildcards(SwaggerModule.createDocument(app, outline)), {
    jsonDocumentUrl: DOCUMENT_PATH,
    raw: ['json'],
    customSiteTitle: 'metricat API',
    swaggerOptions: { validatorUrl: null },
  });
}
