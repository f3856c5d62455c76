import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Makes a server print its routes, even those that its OpenAPI document leaves out. */
export const ROUTE_TABLE = { NODE_OPTIONS: '--require ./e2e/support/route-table.cjs' };

/** Every field below a JSON Schema as `a.b`, and every value of an enumeration as `a.b=value`. */
function fieldsOf(schema, document = schema, path = '') {
  if (typeof schema !== 'object') return [];
  const below = (child, childPath = path) => fieldsOf(child, document, childPath);
  if (schema.$ref)
    return below(
      schema.$ref
        .split('/')
        .slice(1)
        .reduce((owner, key) => owner[key], document),
    );
  const { properties = {}, items = [], additionalProperties, allOf = [], anyOf = [], oneOf = [] } = schema;
  return [
    ...(schema.enum ?? ('const' in schema ? [schema.const] : [])).map((value) => `${path}=${value}`),
    ...Object.entries(properties).flatMap(([name, child]) => {
      const field = path ? `${path}.${name}` : name;
      return [field, ...below(child, field)];
    }),
    ...[items, additionalProperties, allOf, anyOf, oneOf].flat().flatMap((child) => below(child)),
  ];
}

function operationsOf(document) {
  const contentOf = ({ content = {} } = {}) =>
    Object.values(content).flatMap(({ schema }) => fieldsOf(schema, document));
  return Object.entries(document.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, { parameters = [], requestBody, responses }]) => {
      const route = `${method.toUpperCase()} ${path}`;
      return [
        [
          `${route} parameters`,
          parameters.flatMap(({ name, schema }) => [name, ...fieldsOf(schema, document, name)]),
        ],
        [`${route} body`, contentOf(requestBody)],
        ...Object.entries(responses).flatMap(([status, reply]) => [
          [`${route} replies`, [status]],
          [
            status === 'default' ? 'errors' : `${route} ${status}`,
            [...contentOf(reply), ...Object.keys(reply.headers ?? {})],
          ],
        ]),
      ];
    }),
  );
}

async function commandsOf(main, words = []) {
  const { stdout: help } = await promisify(execFile)(process.execPath, [main, ...words, '--help']);
  const termsUnder = (title) =>
    new RegExp(`^${title}:\\n(.*?)(?:\\n\\n|$(?!\\n))`, 'ms')
      .exec(help)?.[1]
      .match(/(?<=^ {2})\S+(?: \S+)*/gm) ?? [];
  const flags = termsUnder('Options').flatMap((term) => term.match(/(?<!\S)-[\w-]+/g));
  const commands = termsUnder('Commands').map((term) => term.split(' ')[0]);
  const found = [[['metricat', ...words].join(' '), [...flags, ...commands]]];
  for (const command of commands)
    if (command !== 'help') found.push(...(await commandsOf(main, [...words, command])));
  return found;
}

/** The names that a build offers its users, by subject. `service` must have been started with ROUTE_TABLE. */
export async function interfaceOf({ service, main, configJsonSchema }) {
  const metrics = await (await fetch(`${service.url}/metrics`)).text();
  const routes = service.logs().flatMap(({ route }) => route ?? []);
  const lists = [
    // The files below /docs are Swagger's own, and the route table adds /forgotten.
    ['routes', routes.filter((route) => !/^HEAD | \/docs\/| \/forgotten/.test(route))],
    ...operationsOf(await service.get('/openapi.json')),
    ...(await service.get('/connectors')).flatMap(({ name, schema, presets }) => [
      [`${name} settings`, fieldsOf(schema)],
      [`${name} presets`, presets.map((preset) => preset.name)],
    ]),
    ['configuration', fieldsOf(configJsonSchema)],
    ['metrics', metrics.match(/(?<=^# TYPE )metricat_\w+/gm)],
    ...(await commandsOf(main)),
  ];
  const offered = {};
  for (const [subject, names] of lists)
    if (names.length > 0) offered[subject] = [...new Set([...(offered[subject] ?? []), ...names])].sort();
  return offered;
}
