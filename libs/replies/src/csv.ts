export interface NamedPoints {
  name: string;
  unit?: string | null;
  points: readonly (readonly [seconds: number, value: number | null])[];
}

/** A spreadsheet runs `=1+1`, and reads `007` or `mar-1` as a number or a date, unless an apostrophe comes first. */
const MISREAD =
  /^(?:[^\p{L}_%/]|(?:true|false)$|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\p{L}*[-/. ]?\d+$)/iu;

const textCell = (text: string): string => `"${MISREAD.test(text) ? "'" : ''}${text.replaceAll('"', '""')}"`;

export const isoTime = (seconds: number): string =>
  new Date(seconds * 1000).toISOString().replace('.000Z', 'Z');

/** A row for each point, since series seldom share their timestamps. A gap has no value. */
export function* csvLines(all: Iterable<NamedPoints>): Generator<string> {
  yield 'series,time,value,unit';
  for (const { name, unit, points } of all) {
    const [nameCell, unitCell] = [textCell(name), unit ? textCell(unit) : ''];
    for (const [time, value] of points) yield `${nameCell},${isoTime(time)},${value ?? ''},${unitCell}`;
  }
}
