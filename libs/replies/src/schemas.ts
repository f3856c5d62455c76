import { z } from 'zod';

/*
 * The API's replies, as its own clients check them: the command line and the console. The objects
 * that `--json` prints are loose, so that whatever a newer server adds is passed on.
 */

const condition = z.object({
  target: z.string().nullish(),
  pattern: z.string(),
  negate: z.boolean().nullish(),
});
export type Condition = z.output<typeof condition>;

export const rule = z.object({
  action: z.string(),
  target: z.string().nullish(),
  pattern: z.string(),
  into: z.string().nullish(),
  when: z.array(z.array(condition)).nullish(),
});
export type Rule = z.output<typeof rule>;

const settings = z.record(z.string(), z.unknown());

export const provider = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string().nullable(),
  connector: z.string(),
  settings,
  filters: z.array(rule),
  refresh_interval: z.number(),
  priority: z.number(),
  max_loss: z.number().nullable().default(null),
  enabled: z.boolean(),
});
export type Provider = z.output<typeof provider>;

/** The list gives fewer fields unless it is asked. */
export const PROVIDER_LIST = `providers?fields=${Object.keys(provider.shape).join(',')}`;

export const LOSSES = ['unmatched', 'discarded', 'invalid', 'duplicates'] as const;

const counts = z.record(z.enum(['listed', ...LOSSES, 'entries']), z.number());
export type Counts = z.output<typeof counts>;

const entry = z.object({ origin: z.string(), source: z.string(), metric: z.string() });
export type Entry = z.output<typeof entry>;

export const status = z.looseObject({
  state: z.string(),
  stale: z.boolean(),
  error: z.string().nullable(),
  held_back: z.object({ entries: z.number(), removed: z.number(), samples: z.array(entry) }).nullish(),
  last_success: z.string().nullable(),
  next_refresh: z.string().nullable(),
  duration_ms: z.number().nullable(),
  progress: z.object({ listed: z.number() }).nullable(),
  counts,
  address: z.string().nullish(),
  read_address: z.string().nullish(),
  idle: z.number().nullish(),
  samples: z.record(z.enum(LOSSES), z.array(z.string())),
  warnings: z.array(z.string()),
});
export type Status = z.output<typeof status>;

export const changes = z.array(
  z.object({
    time: z.string(),
    added: z.number(),
    removed: z.number(),
    samples: z.object({ added: z.array(entry), removed: z.array(entry) }),
  }),
);

const details = z.object({
  kind: z.string().nullable(),
  unit: z.string().nullable(),
  help: z.string().nullable(),
});
export type Details = z.output<typeof details>;

export const preview = z.looseObject({
  counts,
  warnings: z.array(z.string()),
  idle: z.number().optional(),
  truncated: z.boolean(),
  rules: z.array(
    z.looseObject({ rule: z.number(), touched: z.number(), groups: z.array(z.number()).optional() }),
  ),
  series: z.array(
    z.looseObject({
      name: z.string(),
      outcome: z.string(),
      mapped: entry.nullable(),
      entry: entry.nullable(),
      steps: z.array(
        z.object({
          rule: z.number(),
          field: z.string(),
          before: z.string(),
          after: z.string().nullable(),
          group: z.number().optional(),
        }),
      ),
      details: details.optional(),
      skipped: z.boolean().optional(),
    }),
  ),
});
export type Preview = z.output<typeof preview>;

export const applied = z.array(
  z.looseObject({
    name: z.string(),
    action: z.enum(['create', 'update', 'delete', 'keep']),
    differences: z.array(
      z.object({ field: z.string(), before: z.unknown().optional(), after: z.unknown().optional() }),
    ),
  }),
);

export const hits = z.array(
  z.looseObject({ type: z.string(), name: z.string(), entries: z.number(), help: z.string().optional() }),
);

export const series = z.array(
  entry.extend({
    ...details.partial().shape,
    provider: z.string(),
    shadowed: z.array(z.string()),
    path: z.string(),
  }),
);
export type Series = z.output<typeof series>[number];

export const shares = z.array(z.object({ name: z.string(), entries: z.number() }));

export const stats = z.object({
  entries: z.number(),
  providers: shares,
  origins: shares,
  sources: shares,
  prefixes: shares,
});

export const options = z.object({ read_only: z.boolean(), role: z.string() });

/** As much of JSON Schema as connectors use. */
export interface Schema {
  type?: string;
  description?: string;
  format?: string;
  default?: unknown;
  enum?: unknown[];
  writeOnly?: boolean;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  oneOf?: Schema[];
  anyOf?: Schema[];
}

const schema: z.ZodType<Schema> = z.lazy(() =>
  z
    .object({
      type: z.string(),
      description: z.string(),
      format: z.string(),
      default: z.unknown(),
      enum: z.array(z.unknown()),
      writeOnly: z.boolean(),
      required: z.array(z.string()),
      properties: z.record(z.string(), schema),
      additionalProperties: z.union([schema, z.boolean()]),
      items: schema,
      oneOf: z.array(schema),
      anyOf: z.array(schema),
    })
    .partial(),
);

export const connectors = z.array(
  z.object({
    name: z.string(),
    description: z.string(),
    schema,
    presets: z.array(
      z.object({ name: z.string(), description: z.string(), settings, filters: z.array(rule) }),
    ),
  }),
);
export type Connector = z.output<typeof connectors>[number];

export const refusal = z.object({
  message: z.string(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).default([]),
});
export type FieldError = z.output<typeof refusal>['errors'][number];
