import { z } from 'zod';

/* The replies that carry points, and those that browse Graphite's tree. */

const value = z.number().nullable();

export const points = z.object({
  series: z.array(
    z.object({
      points: z.array(z.tuple([z.number(), value])),
      warnings: z.array(z.string()).default([]),
      error: z.string().optional(),
    }),
  ),
});

export const rendered = z.array(
  z.looseObject({ target: z.string(), datapoints: z.array(z.tuple([value, z.number()])) }),
);

export const nodes = z.array(z.looseObject({ text: z.string(), id: z.string(), leaf: z.number() }));

export const functions = z.record(z.string(), z.object({ function: z.string(), description: z.string() }));

export const unusual = z.array(
  z.looseObject({
    origin: z.string(),
    source: z.string(),
    metric: z.string(),
    z: z.number(),
    value: z.number(),
    mean: z.number(),
    stddev: z.number(),
  }),
);

export const unusualGroups = z.array(
  z.looseObject({ name: z.string(), z: z.number(), entries: z.number(), top: unusual.element }),
);

/** From a find in the `json` format, which gives whole paths. */
export const foundPaths = z.array(z.object({ path: z.string(), is_leaf: z.boolean() }));

export const renderedWithTags = z.array(rendered.element.extend({ tags: z.record(z.string(), z.unknown()) }));

export const describedEntries = z.array(
  z.object({
    origin: z.string(),
    source: z.string(),
    metric: z.string(),
    path: z.string(),
    kind: z.string().nullable(),
    unit: z.string().nullable(),
  }),
);
