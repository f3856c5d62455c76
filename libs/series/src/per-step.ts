import { inSlices, type Task } from '@metricat/base';
import { Column } from './column';
import { consolidate } from './consolidate';
import type { Grid } from './grid';
import { type Consolidation, reduce, Reduction } from './reduction';
import { clip, firstWhere, type Points, type Series } from './series';

const stepAt = (time: number, { start, step, count }: Grid): number =>
  Math.min(Math.floor((time - start) / step), count - 1);

/** Neighbouring samples with one key become one, which has the time of the first and holds as long as the last. */
function* merged(series: Series, keyOf: (time: number) => number, how: Consolidation): Task<Series> {
  const [times, values, ends] = [new Column(), new Column(), new Column()];
  const reduction = new Reduction(how);
  yield* inSlices(series.times.length, (from, to) => {
    for (let i = from; i < to; i++) {
      if (times.length === values.length) times.push(series.times[i]!);
      reduction.add(series.values[i]!);
      if (keyOf(series.times[i]!) === keyOf(series.times[i + 1] ?? NaN)) continue;
      values.push(reduction.take());
      ends.push(series.ends[i]!);
    }
  });
  const starts = times.finish();
  return { times: starts, values: values.finish(), starts, ends: ends.finish(), isSampled: true };
}

/** For the interleaved samples of several series. */
export function* onePerTime(series: Series, how: Consolidation): Task<Series> {
  return series.isSampled ? yield* merged(series, (time) => time, how) : series;
}

/** No step has two points afterwards, and they count as stored. Few enough samples keep their own times. */
export function* onePerStep(series: Series, grid: Grid, how: Consolidation): Task<Series> {
  if (series.isSampled) {
    const within = clip(series, grid);
    const distinct = within.times.filter((time, i) => time !== within.times[i + 1]);
    if (distinct.length <= grid.count + 1) return yield* merged(within, (time) => stepAt(time, grid), how);
  }
  return { ...(yield* consolidate(series, grid, how)), weights: undefined, step: undefined };
}

/** Keeps its spans and gaps. Each value becomes the average of `others` in the latest step that has any by then. */
export function withValuesOfSteps(series: Series, others: Points, grid: Grid): Series {
  const steps = others.times.map((time) => stepAt(time, grid));
  function valueAt(time: number): number {
    const to = firstWhere(steps.length, (n) => steps[n]! > stepAt(time, grid));
    const from = firstWhere(to, (n) => steps[n] === steps[to - 1]);
    return reduce(others.values.subarray(from, to), 'average');
  }
  return {
    ...series,
    values: series.values.map((value, i) => (Number.isNaN(value) ? NaN : valueAt(series.times[i]!))),
  };
}
