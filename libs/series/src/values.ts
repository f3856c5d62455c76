import { Column } from './column';
import type { Points } from './series';

/** What overflows becomes a gap. */
export const scaled = (values: Float64Array, factor: number): Float64Array =>
  factor === 1 ? values : values.map((value) => (Number.isFinite(value * factor) ? value * factor : NaN));

export const withGapsAs = (values: Float64Array, standIn: number): Float64Array =>
  Number.isNaN(standIn) ? values : values.map((value) => (Number.isNaN(value) ? standIn : value));

export function withoutGaps(points: Points): Points {
  const [times, values] = [new Column(), new Column()];
  for (let i = 0; i < points.values.length; i++) {
    if (!Number.isFinite(points.values[i])) continue;
    times.push(points.times[i]!);
    values.push(points.values[i]!);
  }
  return { times: times.finish(), values: values.finish() };
}
