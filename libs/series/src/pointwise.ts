import { reduce } from './reduction';

/** Gaps stay gaps, and what overflows or is undefined becomes one. */
export function mapped(values: Float64Array, change: (value: number) => number): Float64Array {
  const changed = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = Number.isNaN(values[i]) ? NaN : change(values[i]!);
    changed[i] = Number.isFinite(value) ? value : NaN;
  }
  return changed;
}

/** What `toFixed` can do. */
const MOST_DIGITS = 100;
const LARGEST_EXPONENT = 308;

const nearestEven = (half: number) => 2 * Math.round(half / 2);

/** Rounds to `digits` decimals, or with a negative number to tens, hundreds and so on. A tie goes to the even side. */
export function rounding(digits: number): (value: number) => number {
  if (digits > MOST_DIGITS) return (value) => value;
  const power = Number(`1e${Math.min(Math.abs(digits), LARGEST_EXPONENT)}`);
  return (value) => {
    const units = digits < 0 ? value / power : value * power;
    if (Math.abs(units) > Number.MAX_SAFE_INTEGER) return value;
    const isHalf = Math.abs(units % 1) === 0.5;
    // 2.675 is stored as a little less, and only the multiplication has made it look like a tie.
    if (isHalf && digits > 0 && !Number.isInteger(value * 2 ** (digits + 1)))
      return Number(value.toFixed(digits));
    const whole = isHalf ? nearestEven(units) : Math.round(units);
    return digits < 0 ? whole * power : whole / power;
  };
}

/** From 0 for the lowest value to 1 for the highest. If all are equal, they become 0. */
export function normalized(values: Float64Array): Float64Array {
  const [lowest, highest] = [reduce(values, 'min'), reduce(values, 'max')];
  return mapped(values, (value) => (highest === lowest ? 0 : (value - lowest) / (highest - lowest)));
}
