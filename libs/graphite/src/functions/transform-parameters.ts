import { ArgumentError } from '../errors';
import { float, integer, type Interval, optional, type Parameter } from '../language/parameters';

/** Far beyond any stored data, and well within what dates and whole numbers can hold. */
const LONGEST_SECONDS = 1000 * 365 * 86_400;

/** graphite-web lists these as integers, and takes fractions all the same. */
export const nominalInteger: Parameter<number> = { ...float, description: integer.description };

/** Lists a default, but gives undefined for it, since a series' name or tags show whether it was given. */
export const listingDefault = <T>(
  inner: Parameter<T>,
  fallback: number | string,
): Parameter<T | undefined> => ({
  ...optional(inner),
  description: optional(inner, fallback).description,
});

export function checkedSpan(seconds: number): number {
  if (Math.abs(seconds) > LONGEST_SECONDS) throw new ArgumentError('an interval must be at most 1000 years');
  return seconds;
}

export function lengthOf({ text, seconds }: Interval): number {
  if (seconds <= 0) throw new ArgumentError(`the interval "${text}" must be longer than 0`);
  return checkedSpan(seconds);
}
