import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';
import importRules from './.ci/import-rules.mjs';

/** Imports point one way: besides libs/base, each folder may use only these of the project's packages. */
const PACKAGES = {
  'libs/base': [],
  'libs/bundle': [],
  'libs/documents': [],
  'libs/network': [],
  'libs/patterns': [],
  'libs/replies': [],
  'libs/rrd': [],
  'libs/series': [],
  'libs/graphite': ['patterns', 'series'],
  'libs/catalog': ['patterns'],
  'libs/tree': ['catalog', 'graphite', 'patterns'],
  'libs/validation': ['patterns'],
  'libs/filters': ['catalog', 'patterns'],
  'libs/connectors': ['catalog', 'filters', 'network', 'patterns', 'rrd', 'series', 'validation'],
  'apps/server': [
    'catalog',
    'connectors',
    'documents',
    'filters',
    'graphite',
    'network',
    'patterns',
    'series',
    'tree',
    'validation',
  ],
  'apps/cli': ['documents', 'network', 'replies', 'series'],
  'apps/console': ['replies', 'series'],
};

/** The server's lowest layer. Its other folders are features, and the files beside them are its start-up. */
const GROUND = ['access', 'config', 'database', 'directory', 'http', 'logging', 'workers'];

const SERVER = 'apps/server/src';
const serverItems = readdirSync(new URL(SERVER, import.meta.url), { withFileTypes: true });
const features = serverItems
  .filter((item) => item.isDirectory() && !GROUND.includes(item.name))
  .map(({ name }) => `${SERVER}/${name}/`);
const startUp = serverItems.filter((item) => item.isFile()).map(({ name }) => `${SERVER}/${name}`);

const mayNotImport = (folders, above) => ({
  files: folders.map((folder) => `${folder}**`),
  rules: { 'imports/no-upward': ['error', above] },
});

function importsOf([folder, others]) {
  const allowed = folder === 'libs/base' ? others : ['base', ...others];
  const message = `${folder} may import only: ${allowed.join(', ') || 'no other package of the project'}.`;
  const patterns = [
    {
      group: ['@metricat/*', ...allowed.map((name) => `!@metricat/${name}`)],
      allowTypeImports: folder === 'apps/cli',
      message,
    },
    { regex: '^\\.\\./.*/src(/|$)', message: 'Import another package by its @metricat name.' },
    ...(folder === 'apps/server'
      ? []
      : [{ group: ['@nestjs/*', 'typeorm', 'fastify'], message: "Routes and storage are the server's." }]),
  ];
  return {
    files: [`${folder}/**`],
    ignores: ['**/*.spec.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  { ignores: ['dist', 'var', 'coverage'] },
  js.configs.recommended,
  tseslint.configs.strictTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/consistent-type-assertions': ['error', { assertionStyle: 'never' }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      // DTO classes exist for their decorators; plain objects of the same shape are what is sent.
      '@typescript-eslint/no-unsafe-class-instance-assignment': 'off',
      '@typescript-eslint/no-misused-spread': ['error', { allow: ['ProviderDto', 'StatusDto'] }],
      '@typescript-eslint/no-extraneous-class': ['error', { allowWithDecorator: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  ...Object.entries(PACKAGES).map(importsOf),
  {
    files: ['{apps,libs}/**/*.{ts,tsx}'],
    plugins: { imports: importRules },
    rules: { 'imports/no-cycle': 'error' },
  },
  mayNotImport(features, startUp),
  mayNotImport(
    GROUND.map((name) => `${SERVER}/${name}/`),
    [...features, ...startUp],
  ),
  {
    // These index typed arrays in hot loops, within bounds that the same module set.
    files: [
      'libs/{catalog,graphite,series,tree}/**',
      'libs/connectors/src/json/{plain-names,row-scanner}.ts',
      'libs/patterns/src/{byte-engine,matcher-code,replacement}.ts',
    ],
    rules: { '@typescript-eslint/no-non-null-assertion': 'off' },
  },
  {
    files: ['**/*.spec.ts', 'e2e/**', '**/*.{cjs,mjs}'],
    extends: [tseslint.configs.disableTypeChecked],
    languageOptions: { globals: { URL: 'readonly' } },
  },
  {
    files: ['**/*.cjs'],
    languageOptions: { globals: { require: 'readonly', process: 'readonly' } },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
);
