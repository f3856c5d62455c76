export const NAME_LIST_SCHEMA = { type: 'array' as const, items: { type: 'string' as const, minLength: 1 } };

export function nameListProblem(value: unknown): string | undefined {
  const isList =
    Array.isArray(value) &&
    value.length > 0 &&
    value.every((item) => typeof item === 'string' && item !== '');
  if (!isList) return 'must be a list of one or more names';
  return new Set(value).size === value.length ? undefined : 'must not repeat a name';
}
