import { isRecord } from '@metricat/base';
import { coerce, Written } from '@metricat/documents';
import type { Schema } from '@metricat/replies';
import { providerShape } from '../files/provider-shape';

type Fields = Record<string, unknown>;

const pick = (source: unknown, keys: string[]): unknown =>
  isRecord(source)
    ? Object.fromEntries(
        Object.entries(source).filter(([key, value]) => keys.includes(key) && value !== null),
      )
    : source;

function parsed(value: unknown): unknown {
  try {
    return typeof value === 'string' ? JSON.parse(value || 'null') : value;
  } catch {
    return value;
  }
}

/** Facette's forms saved some numbers as text, and SQLite has no booleans. */
function asWritten(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asWritten);
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, asWritten(item)]));
  return typeof value === 'string' || typeof value === 'number' ? new Written(String(value), value) : value;
}

/** A provider of Facette's as our API takes it. Facette ignored unknown settings, so they are left out and named. */
export function translate(
  stored: Fields,
  schema: Schema | undefined,
): { provider: Fields; dropped: string[] } | { problem: string } {
  const [settings, filters] = [parsed(stored.settings) ?? {}, parsed(stored.filters) ?? []];
  if (!isRecord(settings) || !Array.isArray(filters))
    return { problem: 'its settings or filters are damaged' };

  // To Facette, a timeout of 0 meant none.
  const isUsable = (key: string) =>
    !schema || (key in (schema.properties ?? {}) && !(key === 'timeout' && Number(settings[key]) === 0));
  const given = Object.keys(settings).filter((key) => settings[key] !== null && settings[key] !== '');
  if (!given.some(isUsable)) return { problem: 'it has no settings' };

  const fields = pick(stored, [
    'id',
    'name',
    'description',
    'connector',
    'refresh_interval',
    'priority',
    'enabled',
  ]);
  const whole = Object.assign({}, fields, {
    settings: pick(settings, given.filter(isUsable)),
    filters: filters.map((rule) => pick(rule, ['action', 'target', 'pattern', 'into'])),
  });
  const provider = coerce(asWritten(whole), providerShape(schema));
  return { provider: isRecord(provider) ? provider : whole, dropped: given.filter((key) => !isUsable(key)) };
}
