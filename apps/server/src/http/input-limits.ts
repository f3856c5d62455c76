import { childPath, invalid } from '@metricat/validation';
import type { Limits } from '../config/config';

export const pastLimit = (field: string, what: string, limits: Limits, limit: keyof Limits) =>
  invalid(field, `has more than ${limits[limit]} ${what} (limits.${limit})`);

const isPattern = (key: string, text: string) =>
  key === 'pattern' || key === 'into' || /^(?:glob|regexp):/.test(text);

/** Runs before validation, which compiles every pattern, and so can be made slow by what this refuses. */
export function refuseOversized(value: unknown, limits: Limits, path = '', depth = 1): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > limits.body_nesting)
    throw invalid(path, `is nested more than ${limits.body_nesting} levels deep (limits.body_nesting)`);
  const children: [string, unknown][] = Object.entries(value);
  for (const [key, child] of children) {
    const field = childPath(path, key);
    if (key === 'filters' && Array.isArray(child) && child.length > limits.rules)
      throw pastLimit(field, 'rules', limits, 'rules');
    if (typeof child === 'string' && child.length > limits.pattern_length && isPattern(key, child))
      throw pastLimit(field, 'characters', limits, 'pattern_length');
    refuseOversized(child, limits, field, depth + 1);
  }
}
