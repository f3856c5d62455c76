/** A gap where there is nothing to divide by. */
export const quotient = (dividend: number, divisor: number): number =>
  divisor === 0 ? NaN : dividend / divisor;

export const percentage = (part: number, whole: number): number => quotient(part, whole) * 100;

/** A gap if either is one, or if the result is no finite number. */
export function power(base: number, exponent: number): number {
  const result = Number.isNaN(base) ? NaN : base ** exponent;
  return Number.isFinite(result) ? result : NaN;
}
