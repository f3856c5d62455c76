import { formatQuantity, type NamedPoints, unitOf } from '@metricat/replies';
import stringWidth from 'string-width';
import { formatTime } from '../times';
import { axisOf, sparkline } from './sparkline';
import { numberCell, tableLines } from './table';
import { colors, plain, terminalWidth } from './terminal';

export interface Summarized extends NamedPoints {
  summary: Record<string, number>;
}

const FIGURES = ['min', 'avg', 'max', 'last'];
const SPARKLINE = { least: 10, beside: 24, usual: 48 };
const SPACING = 2;
const INDENT = '  ';

const widest = (texts: string[]) => texts.reduce((most, text) => Math.max(most, stringWidth(text)), 0);
const padded = (text: string, width: number) => text + ' '.repeat(width - stringWidth(text) + SPACING);

function nameOf({ name, unit }: NamedPoints): string {
  const { caption } = unitOf(unit);
  return plain(caption ? `${name} (${caption})` : name);
}

const figuresOf = ({ summary, unit, points }: Summarized) => [
  ...FIGURES.map((figure) => numberCell(formatQuantity(summary[figure], unitOf(unit)))),
  points.filter(([, value]) => value === null).length,
];

/** Names are never cut, since they often differ in one node. If they leave too little room, each gets its own line. */
export function* seriesLines(all: Summarized[], zone: string): Generator<string> {
  const axis = axisOf(all.map(({ points }) => points));
  const headings = [...FIGURES, 'gaps'].map((figure) => figure.toUpperCase());
  const figures = tableLines(headings, all.map(figuresOf));
  const names = [colors.bold('SERIES'), ...all.map(nameOf)];
  const nameWidth = widest(names);

  const room = terminalWidth() - widest(figures) - SPACING;
  const isBeside = room - nameWidth - SPACING >= SPARKLINE.beside;
  const left = room - (isBeside ? nameWidth + SPACING : INDENT.length);
  const width = left === Infinity ? SPARKLINE.usual : Math.max(left, SPARKLINE.least);
  const charts = ['', ...all.map(({ points }) => (axis ? sparkline(points, axis, width) : ''))];
  const chartWidth = widest(charts);

  if (axis) yield colors.dim(`${formatTime(axis.first, zone)} to ${formatTime(axis.last, zone)} ${zone}`);
  for (const [row, name] of names.entries()) {
    const rest = colors.cyan(padded(charts[row] ?? '', chartWidth)) + (figures[row] ?? '');
    if (isBeside) yield padded(name, nameWidth) + rest;
    else yield* row === 0 ? [INDENT + rest] : [name, INDENT + rest];
  }
}
