import { ArgumentError } from './errors';
import { exponentForm, fixedForm, floatForm, generalForm } from './python-numbers';

const PLACEHOLDER = /%(?:%|([-+ 0]{0,4})(\d{0,2})(?:\.(\d{0,2}))?([diufFeEgGsr]))?/g;
const MOST_DECIMALS = 50;

function spell(value: number, kind: string, precision: number | undefined): string {
  const decimals = Math.min(precision ?? 6, MOST_DECIMALS);
  if (kind === 'f') return fixedForm(value, decimals);
  if (kind === 'e') return exponentForm(value, decimals);
  if (kind === 'g') return generalForm(value, Math.max(decimals, 1));
  if (kind === 's' || kind === 'r') return floatForm(value).slice(0, precision);
  return fixedForm(Math.trunc(value) + 0, 0).replace(/\d+/, (digits) => digits.padStart(precision ?? 0, '0'));
}

function padded(text: string, flags: string, width: number): string {
  const plus = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  const [sign, digits] = text.startsWith('-') ? ['-', text.slice(1)] : [plus, text];
  if (flags.includes('-')) return (sign + digits).padEnd(width);
  return flags.includes('0')
    ? sign + digits.padStart(width - sign.length, '0')
    : (sign + digits).padStart(width);
}

/** Python's `template % value`, as in `%d MHz` or `%.1f%%`. Throws an ArgumentError. */
export const withNumber = (template: string, value: number): string =>
  template.replace(
    PLACEHOLDER,
    (written, flags: string, width: string, precision?: string, kind?: string) => {
      if (written === '%%') return '%';
      if (kind === undefined)
        throw new ArgumentError('a % must begin a format such as %d or %.2f, or be doubled');
      const text = spell(value, kind.toLowerCase(), precision === undefined ? undefined : Number(precision));
      const numberFlags = 'sr'.includes(kind) ? flags.replace(/[^-]/g, '') : flags;
      return padded(kind === kind.toLowerCase() ? text : text.toUpperCase(), numberFlags, Number(width));
    },
  );
