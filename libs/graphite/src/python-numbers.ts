// graphite-web spells numbers as Python does, and dashboards depend on the names that come of it.

const withTwoDigitExponent = (text: string) => text.replace(/e([+-])(\d)$/, 'e$10$2');
const spellSpecial = (value: number) => (Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf');

/** As `%g`: six digits, without trailing zeros. */
export function generalForm(value: number): string {
  if (!Number.isFinite(value)) return spellSpecial(value);
  const [digits = '', exponent = ''] = value.toExponential(5).split('e');
  const isPlain = Number(exponent) >= -4 && Number(exponent) < 6;
  return isPlain
    ? String(Number(value.toPrecision(6)))
    : withTwoDigitExponent(`${Number(digits)}e${exponent}`);
}

/** As `str` of a float: all its digits, and `.0` after a whole number. */
export function floatForm(value: number): string {
  if (!Number.isFinite(value)) return spellSpecial(value);
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-4)) return withTwoDigitExponent(value.toExponential());
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}
