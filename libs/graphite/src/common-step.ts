import type { Task } from '@metricat/base';
import { placedAt } from '@metricat/series';
import { coarsened } from './aggregations';
import type { Context } from './language/context';
import type { TimeSeries } from './time-series';

export type Timing = Pick<TimeSeries, 'start' | 'end' | 'step' | 'isPending'>;

const greatestDivisor = (a: number, b: number): number => (b > 0 ? greatestDivisor(b, a % b) : a);

/** The least common multiple. If not even one such step fits into the span, the longest of them has to do. */
function commonStep(steps: number[], span: number): number {
  const longest = steps.reduce((a, b) => Math.max(a, b), 0);
  let common = longest;
  for (const step of steps) {
    common *= step / greatestDivisor(common, step);
    if (common > span) return longest;
  }
  return common;
}

/**
 * The values of each series on one grid, in columns of one length. As in graphite-web, each is coarsened from its own
 * start, which may move it back by less than a step. The grid stops where the first pending series does.
 */
export function* onCommonStep(
  all: readonly TimeSeries[],
  { reserve }: Pick<Context, 'reserve'>,
): Task<{ timing: Timing; columns: Float64Array[] }> {
  const start = all.reduce((earliest, series) => Math.min(earliest, series.start), Infinity);
  const latest = all.reduce((last, series) => Math.max(last, series.end), -Infinity);
  const step = commonStep([...new Set(all.map((series) => series.step))], latest - start);
  const offsetOf = (series: TimeSeries) => Math.floor((series.start - start) / step);

  let [longest, settled] = [0, Infinity];
  for (const series of all) {
    const reach = offsetOf(series) + (series.values.length * series.step) / step;
    longest = Math.max(longest, Math.ceil(reach));
    if (series.isPending) settled = Math.min(settled, Math.floor(reach));
  }
  const length = Math.min(longest, settled);

  const columns: Float64Array[] = [];
  for (const series of all) {
    const { values } = coarsened(series, step / series.step);
    if (values.length < length) reserve(length);
    const column = placedAt(values, offsetOf(series), length);
    columns.push(column);
    if (column !== series.values) yield;
  }
  const end = start + Math.min(Math.floor((latest - start) / step), settled) * step;
  return { timing: { start, end, step, isPending: settled < Infinity }, columns };
}
