import type { Shape } from '@metricat/documents';
import type { SettingsSchema } from '../client/replies';

const TEXT = { type: 'string' };
const INTEGER = { type: 'integer' };

export const providerShape = (settings: SettingsSchema | undefined): Shape => ({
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
