import type { Shape } from '@metricat/documents';
import { z } from 'zod';

// Loose, so that --json passes on whatever a newer server adds.

export const rule = z.looseObject({
  action: z.string(),
  target: z.string().nullish(),
  pattern: z.string(),
  into: z.string().nullish(),
});
export type Rule = z.output<typeof rule>;

export const provider = z.looseObject({
  id: z.string(),
  name: z.string(),
  description: z.string().nullable(),
  connector: z.string(),
  settings: z.record(z.string(), z.unknown()),
  filters: z.array(rule),
  refresh_interval: z.number(),
  priority: z.number(),
  enabled: z.boolean(),
});
export type Provider = z.output<typeof provider>;

const counts = z.object({
  listed: z.number(),
  unmatched: z.number(),
  discarded: z.number(),
  invalid: z.number(),
  duplicates: z.number(),
  entries: z.number(),
});
export type Counts = z.output<typeof counts>;

export const status = z.looseObject({
  state: z.string(),
  stale: z.boolean(),
  error: z.string().nullable(),
  last_success: z.string().nullable(),
  next_refresh: z.string().nullable(),
  duration_ms: z.number().nullable(),
  progress: z.object({ listed: z.number() }).nullable(),
  counts,
  samples: z.record(z.string(), z.array(z.string())),
  warnings: z.array(z.string()),
});
export type Status = z.output<typeof status>;

const entry = z.object({ origin: z.string(), source: z.string(), metric: z.string() }).nullable();

export const preview = z.looseObject({
  counts,
  warnings: z.array(z.string()),
  truncated: z.boolean(),
  rules: z.array(z.looseObject({ rule: z.number(), touched: z.number() })),
  series: z.array(
    z.looseObject({
      name: z.string(),
      outcome: z.string(),
      mapped: entry,
      entry,
      steps: z.array(
        z.object({ rule: z.number(), field: z.string(), before: z.string(), after: z.string().nullable() }),
      ),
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

export const hits = z.array(z.looseObject({ type: z.string(), name: z.string(), entries: z.number() }));

/** `coerce` checks each part of a shape as it uses it. */
const shape = z.custom<Shape>((value) => typeof value === 'object' && value !== null);

export const connectors = z.array(
  z.object({
    name: z.string(),
    schema: z.object({
      properties: z.record(
        z.string(),
        z.intersection(shape, z.looseObject({ writeOnly: z.boolean().optional() })),
      ),
    }),
  }),
);
export type SettingsSchema = z.output<typeof connectors>[number]['schema'];

export const refusal = z.object({
  message: z.string(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).default([]),
});
