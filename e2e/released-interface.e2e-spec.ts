import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { configSchema } from '../apps/server/src/config/config.schema';
import { interfaceOf, ROUTE_TABLE } from './support/interface';
import { MAIN, startService } from './support/service';

it('every route, field, parameter, setting, preset, key, metric and flag of dd341e3 is still offered', async () => {
  const offered = await interfaceOf({
    service: await startService({ env: ROUTE_TABLE }),
    main: MAIN,
    configJsonSchema: z.toJSONSchema(configSchema, { io: 'input' }),
  });
  const lines = readFileSync('e2e/fixtures/dd341e3/interface.txt', 'utf8').trimEnd().split('\n');
  const missing = lines.flatMap((line) => {
    const [subject, names] = line.split(': ');
    return names
      .split(', ')
      .filter((name) => !offered[subject]?.includes(name))
      .map((name) => `${subject}: ${name}`);
  });
  expect(missing).toEqual([]);
});
