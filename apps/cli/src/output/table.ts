import stringWidth from 'string-width';
import { colors, plain, print } from './terminal';

/** Numbers are set to the right. */
export type Cell = string | number | { text: string; paint?: (text: string) => string; isNumber?: boolean };

export const numberCell = (text: string) => ({ text, isNumber: true });

const isNumber = (cell?: Cell) => (typeof cell === 'object' ? cell.isNumber : typeof cell === 'number');

function textOf(cell: Cell): string {
  if (typeof cell === 'number') return cell.toLocaleString('en');
  return typeof cell === 'string' ? plain(cell) : (cell.paint ?? String)(plain(cell.text));
}

export function tableLines(headings: string[] | undefined, rows: Cell[][]): string[] {
  const lines = [...(headings ? [headings.map((text) => ({ text, paint: colors.bold }))] : []), ...rows].map(
    (row) => row.map(textOf),
  );
  const columns = (lines[0] ?? []).map((_, column) => ({
    width: lines.reduce((widest, line) => Math.max(widest, stringWidth(line[column] ?? '')), 0),
    isNumeric: rows.some((row) => isNumber(row[column])),
  }));
  return lines.map((line) => {
    const cells = columns.map(({ width, isNumeric }, column) => {
      const text = line[column] ?? '';
      const padding = ' '.repeat(width - stringWidth(text));
      return isNumeric ? padding + text : text + padding;
    });
    return cells.join('  ').trimEnd();
  });
}

export function printTable(headings: string[] | undefined, rows: Cell[][]): void {
  for (const line of tableLines(headings, rows)) print(line);
}
