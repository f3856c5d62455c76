import { type Rung, type Unit, unitOf } from './units';

const DIGITS = 4;
/** Past these, a float shows its rounding. */
const SOUND_DIGITS = 14;
const PLAIN = unitOf(null);

function spell(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size < 1e-6 || size >= 1e6) return Number(value.toPrecision(digits)).toExponential();
  return value.toLocaleString('en', { maximumSignificantDigits: digits, useGrouping: false });
}

/** The largest that `value` reaches once it is rounded, so that 999,999 is 1M and not 1000k. */
function rungFor(value: number, { rungs }: Unit): Rung {
  const size = Math.abs(value) || 1;
  return rungs.findLast(([step]) => Number((size / step).toPrecision(DIGITS)) >= 1) ?? rungs[0] ?? [1, ''];
}

/** A stored value in four digits, with its unit: "1.5 GiB", "12.35k", "0.00005". */
export function formatQuantity(value: number | null | undefined, unit = PLAIN): string {
  if (typeof value !== 'number' || !Number.isFinite(value)) return '–';
  const [size, symbol] = rungFor(value * unit.factor, unit);
  return spell((value * unit.factor) / size, DIGITS) + symbol;
}

/**
 * At most `most` marks for an axis whose ends are in the base unit. They are round in the symbol that they
 * share, and have as many digits as it takes to tell them apart.
 */
export function axisMarks(low: number, high: number, unit: Unit, most: number): [at: number, text: string][] {
  const [size, symbol] = rungFor(Math.max(Math.abs(low), Math.abs(high)), unit);
  const least = (high - low) / size / Math.max(most - 1, 1);
  if (!(least > 0) || !Number.isFinite(least)) return [];
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 2.5, 5].find((multiple) => multiple * decade >= least) ?? 10);
  const first = Math.ceil(low / size / step);
  const count = Math.min(Math.floor(high / size / step) - first + 1, most);
  return Array.from({ length: count }, (_, n) => {
    const value = (first + n) * step;
    return [value * size, value === 0 ? formatQuantity(0, unit) : spell(value, SOUND_DIGITS) + symbol];
  });
}
