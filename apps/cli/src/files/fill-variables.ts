import { isRecord } from '@metricat/base';
import type { Schema } from '@metricat/replies';

const VARIABLE = /\$(\$?)\{([A-Za-z_]\w*)\}/g;
const AROUND_URL_PASSWORD = /^((?:\w+:\/\/)?[^:/]*:(?!\/\/))(.*)(@[^@]*)$/s;

export type Complain = (field: string, problem: string) => void;

/** Replaces `${VAR}` in the secret settings; `$${VAR}` stays, less one dollar sign. */
export function fillVariables(
  settings: Record<string, unknown>,
  schema: Schema,
  complain: Complain,
): Record<string, unknown> {
  const fill = (text: string, field: string, encode = (value: string) => value) =>
    text.replace(VARIABLE, (written, escape: string, name: string) => {
      if (escape) return written.slice(1);
      const value = process.env[name];
      if (!value) complain(field, `needs the variable ${name}, which is not set`);
      return encode(value ?? '');
    });

  function fillSecret(value: unknown, field: string): unknown {
    if (typeof value === 'string') return fill(value, field);
    if (!isRecord(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [key, fillSecret(item, `${field}.${key}`)]),
    );
  }

  function fillSetting(key: string, value: unknown): unknown {
    const field = `settings.${key}`;
    if (schema.properties?.[key]?.writeOnly) return fillSecret(value, field);
    if (typeof value !== 'string') return value;
    const [, before = value, password = '', after = ''] =
      (key === 'url' && AROUND_URL_PASSWORD.exec(value)) || [];
    // Sent as it is, it would be taken for a host or a user.
    if ((before + after).search(VARIABLE) >= 0)
      complain(field, 'has a ${VARIABLE}, but only secrets are filled from the environment');
    return before + fill(password, field, encodeURIComponent) + after;
  }

  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, fillSetting(key, value)]));
}
