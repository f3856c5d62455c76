import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { description, version } from '../../../../package.json';
import { API_PREFIX } from './api-prefix';
import { ErrorDto } from './error.dto';

/** The generator calls a wildcard `{path}` in the route, but `*` among its parameters. */
function nameWildcards(document: OpenAPIObject): OpenAPIObject {
  for (const parameter of Object.values(document.paths).flatMap(({ get }) => get?.parameters ?? [])) {
    if ('name' in parameter && parameter.name === '*') parameter.name = 'path';
  }
  return document;
}

export function serveOpenApi(app: INestApplication): void {
  const outline = new DocumentBuilder()
    .setTitle('metricat')
    .setDescription(description)
    .setVersion(version)
    .addGlobalResponse({ status: 'default', description: 'An error', type: ErrorDto })
    .build();
  SwaggerModule.setup('docs', app, () => nameWildcards(SwaggerModule.createDocument(app, outline)), {
    jsonDocumentUrl: `${API_PREFIX}/openapi.json`,
    raw: ['json'],
    customSiteTitle: 'metricat API',
    swaggerOptions: { validatorUrl: null },
  });
}
