/** An object that is not a list, and not bytes or a date, which YAML can also give. */
export const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';
