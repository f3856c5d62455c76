import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, it } from 'vitest';

const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });

it.each([
  ['apps/server/src/config/config.ts', '../series/series.service', 'imports/no-upward'],
  ['apps/server/src/catalog/catalog.dto.ts', '../core.module', 'imports/no-upward'],
  ['apps/server/src/refresh/worker/messages.ts', './run-preview', 'imports/no-cycle'],
  ['libs/base/src/task.ts', '@metricat/catalog', 'no-restricted-imports'],
])('the linter refuses that %s imports %s', async (filePath, specifier, rule) => {
  const [{ messages }] = await eslint.lintText(`export type { Any } from '${specifier}';`, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toContain(rule);
});
