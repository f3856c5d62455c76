const SECONDS: Record<string, number> = {
  y: 31_536_000,
  mo: 2_592_000,
  w: 604_800,
  d: 86_400,
  h: 3600,
  m: 60,
  s: 1,
};
const PART = /(\d{1,9})(y|mo|w|d|h|m|s) ?/g;

export type Duration = number | string;

export const DURATION_SCHEMA = {
  oneOf: [{ type: 'integer' as const, minimum: 1 }, { type: 'string' as const }],
};

/** Reads seconds, or a text such as `30d` or `1d 12h`. NaN if it is neither. */
export function secondsOf(duration: unknown): number {
  if (typeof duration === 'number') return Number.isSafeInteger(duration) ? duration : NaN;
  if (typeof duration !== 'string' || duration.replace(PART, '') !== '') return NaN;
  return Array.from(duration.matchAll(PART)).reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (SECONDS[unit] ?? NaN),
    0,
  );
}

export function durationProblem(value: unknown): string | undefined {
  return secondsOf(value) > 0
    ? undefined
    : 'must be a positive number of seconds, or a duration such as "30d" or "1d 12h"';
}
