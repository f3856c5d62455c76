// graphite-web spells numbers as Python does, and dashboards depend on the names that come of it.

const withTwoDigitExponent = (text: string) => text.replace(/e([+-])(\d)$/, 'e$10$2');
const spellSpecial = (value: number) => (Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf');

/** The most decimals that JavaScript spells, by which any tie has shown itself. */
const ALL_DECIMALS = 100;

/** Python rounds a tie to the even digit, where JavaScript rounds it up. */
function toEven(spell: (decimals: number) => string, decimals: number): string {
  const [, kept, rest = '', exponent = ''] =
    new RegExp(`^(-?\\d+\\.\\d{${decimals}})(\\d*)(.*)`).exec(spell(ALL_DECIMALS)) ?? [];
  const digits = kept?.replace(/\.$/, '') ?? '';
  return /^50*$/.test(rest) && /[02468]$/.test(digits) ? digits + exponent : spell(decimals);
}

/** As `%.2f`. */
export function fixedForm(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return spellSpecial(value);
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}${(0).toFixed(decimals).slice(1)}`;
  return (Object.is(value, -0) ? '-' : '') + toEven((count) => value.toFixed(count), decimals);
}

/** As `%.2e`. */
export function exponentForm(value: number, decimals: number): string {
  if (!Number.isFinite(value)) return spellSpecial(value);
  return withTwoDigitExponent(toEven((count) => value.toExponential(count), decimals));
}

/** As `%g`: six digits, without trailing zeros. */
export function generalForm(value: number, precision = 6): string {
  if (!Number.isFinite(value)) return spellSpecial(value);
  const rounded = exponentForm(value, precision - 1);
  const exponent = Number(rounded.split('e')[1]);
  const isPlain = exponent >= -4 && exponent < precision;
  const text = isPlain ? fixedForm(value, precision - 1 - exponent) : rounded;
  return text.replace(/(?:\.0*|(\.\d*?)0+)(?=e|$)/, '$1');
}

/** As `str` of a float: all its digits, and `.0` after a whole number. */
export function floatForm(value: number): string {
  if (!Number.isFinite(value)) return spellSpecial(value);
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return withTwoDigitExponent(value.toExponential());
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/** As `%d`: without its fraction, and never with an exponent. */
export const wholeForm = (value: number): string =>
  Number.isFinite(value) ? String(BigInt(Math.trunc(value))) : spellSpecial(value);
