import { compareNames } from '@metricat/catalog';
import { matcher } from './selector';

/** The values of a label from one, up to but not including another. An absent label has the value "". */
export interface LabelRange {
  from?: string;
  below?: string;
}

const LAST_CHARACTER = 0x10ffff;
const character = (code: number) => `\\x{${code.toString(16)}}`;
const orLater = (code: number) => `[${character(code)}-${character(LAST_CHARACTER)}]`;

/** Matches the values that sort at or after `bound`, which is not empty. */
function atOrAfter(bound: string): string {
  const codes = Array.from(bound, (text) => text.codePointAt(0) ?? 0);
  const start = codes
    .slice(0, -1)
    .reduceRight(
      (rest, code) => `(?:${code < LAST_CHARACTER ? `${orLater(code + 1)}|` : ''}${character(code)}${rest})`,
      orLater(codes.at(-1) ?? 0),
    );
  return `${start}(?s:.*)`;
}

/** The shortest text that sorts after `lower`, and not after `upper`. */
function boundBetween(lower: string, upper: string): string {
  const [before, after] = [Array.from(lower), Array.from(upper)];
  return after.slice(0, after.findIndex((text, position) => text !== before[position]) + 1).join('');
}

export function matchersFor(label: string, { from, below }: LabelRange): string[] {
  return [
    from && matcher(label, '=~', atOrAfter(from)),
    below && matcher(label, '!~', atOrAfter(below)),
  ].flatMap((text) => text ?? []);
}

/** Those of the values that are in the range, distinct and in order. */
export const valuesWithin = ({ from, below }: LabelRange, values: string[]): string[] =>
  [...new Set(values)]
    .filter(
      (value) =>
        compareNames(value, from ?? '') >= 0 && (below === undefined || compareNames(value, below) < 0),
    )
    .sort(compareNames);

/**
 * Cuts a range into pieces with `size` of its known values each. The pieces cover all of it, so a
 * value that is not known, because the server cut its list short, is still in one of them.
 */
export function cut(range: LabelRange, values: string[], size: number): LabelRange[] {
  const bounds = values.flatMap((value, position) =>
    position > 0 && position % size === 0 ? boundBetween(values[position - 1] ?? '', value) : [],
  );
  return [range.from, ...bounds].map((from, position) => ({ from, below: bounds[position] ?? range.below }));
}
