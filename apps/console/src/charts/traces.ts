import { type Unit, unitOf } from '@metricat/replies';
import { nameTogether } from './naming';
import { entriesOf, type Line } from './reading';

/** As many as the style sheet defines. */
const COLORS = 10;

/** A line as it is drawn. */
export interface Trace extends Omit<Line, 'unit'> {
  label: string;
  unit: Unit;
  /** The name of a CSS variable. */
  color: string;
}

export function tracesOf(lines: Line[]): Trace[] {
  const entries = entriesOf(lines);
  const { labels } = nameTogether(entries, entries.length === lines.length);
  return lines.map((line, n) => ({
    ...line,
    label: (line.entry && labels.shift()) ?? line.name,
    unit: unitOf(line.unit),
    color: `--series-${n % COLORS}`,
  }));
}

export const hasValues = ({ points }: Pick<Line, 'points'>): boolean =>
  points.some(([, value]) => value !== null);

/** The point that is nearest to a time, unless the trace ends more than `reach` seconds before it or starts so much later. */
export function pointAt({ points }: Trace, time: number, reach: number): Line['points'][number] | undefined {
  const next = points.findIndex(([stamp]) => stamp >= time);
  const [before, after] = [next < 0 ? points.at(-1) : points[next - 1], points[next]];
  if (before && after) return time - before[0] < after[0] - time ? before : after;
  const only = before ?? after;
  return only && Math.abs(only[0] - time) <= reach ? only : undefined;
}
