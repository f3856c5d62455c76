import { childPath, invalid } from '@metricat/validation';
import type { Limits } from '../config/config';

export const pastLimit = (field: string, what: string, limits: Limits, limit: keyof Limits) =>
  invalid(field, `has more than ${limits[limit]} ${what} (limits.${limit})`);

const isPattern = (key: string, text: string) =>
  key === 'pattern' || key === 'into' || /^(?:glob|regexp):/.test(text);

/** The time that class-transformer takes grows with the square of an object's keys. */
const MAX_KEYS = 256;

/** Runs before validation, which copies every value and compiles every pattern, and so can be made slow by what this refuses. */
export function refuseOversized(input: unknown, limits: Limits): void {
  const path: string[] = [];
  const field = () => path.reduce(childPath, '') || 'body';
  let values = 0;

  function visit(value: unknown, key = ''): void {
    if (typeof value === 'string' && value.length > limits.pattern_length && isPattern(key, value))
      throw pastLimit(field(), 'characters', limits, 'pattern_length');
    if (typeof value !== 'object' || value === null) return;
    if (path.length >= limits.body_nesting)
      throw invalid(field(), `is nested more than ${limits.body_nesting} levels deep (limits.body_nesting)`);

    const size = Array.isArray(value) ? value.length : Object.keys(value).length;
    if (!Array.isArray(value) && size > MAX_KEYS) throw invalid(field(), `has more than ${MAX_KEYS} keys`);
    if (key === 'filters' && size > limits.rules) throw pastLimit(field(), 'rules', limits, 'rules');
    if ((values += size) > limits.body_values) throw pastLimit('body', 'values', limits, 'body_values');
    for (const [childKey, child] of Object.entries(value)) {
      path.push(childKey);
      visit(child, childKey);
      path.pop();
    }
  }
  visit(input);
}
