import type { Shape } from '@metricat/documents';
import type { Schema } from '@metricat/replies';

const TEXT = { type: 'string' };
const INTEGER = { type: 'integer' };

export const providerShape = (settings: Schema | undefined): Shape => ({
  properties: {
    settings,
    filters: { items: { additionalProperties: TEXT } },
    refresh_interval: INTEGER,
    refresh_internal: INTEGER,
    priority: INTEGER,
    enabled: { type: 'boolean' },
  },
  additionalProperties: TEXT,
});

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
