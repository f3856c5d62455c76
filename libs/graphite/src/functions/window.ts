import type { Task } from '@metricat/base';
import {
  exponentialAverage,
  mapped,
  moving,
  type MovingStatistic,
  type Period,
  rounding,
  STATISTICS,
} from '@metricat/series';
import { type Aggregation, aggregation } from '../aggregations';
import { extended } from '../earlier';
import { ArgumentError } from '../errors';
import type { Context } from '../language/context';
import { define, eachSeries, type Family } from '../language/declaration';
import {
  type Deferred,
  deferredSeriesList,
  float,
  integer,
  type Interval,
  intOrInterval,
  optional,
  seriesList,
  suggesting,
} from '../language/parameters';
import type { TimeSeries } from '../time-series';
import { derived } from './derive';

/** A number of points, or a length of time. */
type WindowSize = number | Interval;

interface Windowed {
  seriesList: Deferred;
  windowSize: WindowSize;
}

/** A series that was read from before the period, so that its first windows are full. */
interface History {
  series: TimeSeries;
  /** How many points a window has. */
  size: number;
  /** How many points lie before the period. */
  lead: number;
  /** The time of the first result. */
  start: number;
}

/** Gaps are left out of a window before its figure is taken, even for `avg_zero` and `multiply`. */
const MOVING: Record<Aggregation, MovingStatistic> = {
  ...{ average: 'average', avg: 'average', avg_zero: 'average', sum: 'sum', total: 'sum', count: 'count' },
  ...{ last: 'last', current: 'last', min: 'min', max: 'max', range: 'range', rangeOf: 'range' },
  ...{ median: 'median', stddev: 'deviation', diff: 'difference', multiply: 'product' },
};

const longestStep = (all: TimeSeries[]) => all.reduce((longest, { step }) => Math.max(longest, step), 0);

async function readPointsBefore(read: Deferred, size: number, period: Period): Promise<History[]> {
  // Only a read tells the step, and one that starts earlier may come from a coarser archive.
  let [all, seconds] = [await read(period), 0];
  for (let tries = 0; tries < 2 && size * longestStep(all) > seconds; tries++) {
    seconds = size * longestStep(all);
    all = await read(extended(period, seconds));
  }
  return all.map((series) => {
    const { start, step } = series;
    const lead =
      seconds % step === 0 ? seconds / step : Math.max(Math.floor((period.start - start) / step) + 1, 1);
    return { series, size, lead, start: start + lead * step };
  });
}

async function readTimeBefore(read: Deferred, seconds: number, period: Period): Promise<History[]> {
  return (await read(extended(period, seconds))).map((series) => {
    const size = Math.floor(seconds / series.step);
    return { series, size, lead: size, start: series.start + seconds };
  });
}

const lengthOf = (window: WindowSize) => (typeof window === 'number' ? window : Math.abs(window.seconds));

function readHistories({ seriesList, windowSize }: Windowed, { period }: Context): Promise<History[]> {
  if (lengthOf(windowSize) <= 0) throw new ArgumentError('windowSize must be above 0');
  const readBefore = typeof windowSize === 'number' ? readPointsBefore : readTimeBefore;
  return readBefore(seriesList, lengthOf(windowSize), period);
}

function resultOf(
  name: string,
  window: WindowSize,
  { series, start }: History,
  values: Float64Array,
): TimeSeries {
  const [written, tag] =
    typeof window === 'number' ? [window, String(window)] : [`"${window.text}"`, window.text];
  return derived(series, name, `,${written}`, { tags: { [name]: tag }, start, values });
}

async function movingWindow(args: Windowed & { func: Aggregation; xFilesFactor?: number }, context: Context) {
  const { windowSize, func, xFilesFactor } = args;
  const name = `moving${func.charAt(0).toUpperCase()}${func.slice(1).toLowerCase()}`;
  function* slide(histories: History[]): Task<TimeSeries[]> {
    const results: TimeSeries[] = [];
    for (const history of histories) {
      const { series, size, lead } = history;
      const figures = yield* moving(series.values, size, MOVING[func], xFilesFactor ?? series.xFilesFactor);
      // A point's window ends just before it.
      results.push(resultOf(name, windowSize, history, lead > 0 ? figures.slice(lead - 1, -1) : figures));
      yield;
    }
    return results;
  }
  return context.run(slide(await readHistories(args, context)));
}

/** It begins with the plain average of the first window, and so has one value more than the series. */
function smoothed({ series, size, lead }: History, weight: number): Float64Array {
  const initial = STATISTICS.average(series.values.subarray(Math.max(lead - size, 0), lead)) || 0;
  const averages = exponentialAverage(series.values.subarray(lead), weight, initial);
  const values = new Float64Array(averages.length + 1).fill(initial, 0, 1);
  values.set(averages, 1);
  return mapped(values, rounding(6));
}

const windowed = {
  seriesList: deferredSeriesList,
  windowSize: suggesting(intOrInterval, [5, 7, 10, '1min', '5min', '10min', '30min', '1hour']),
};

const movingOf = (func: Aggregation, figure: string) =>
  define(
    `At each point, the ${figure} of the window before it: a number of points, or an interval such as "5min".`,
    { ...windowed, xFilesFactor: optional(float) },
    (args, context) => movingWindow({ ...args, func }, context),
  );

export const window: Family = {
  group: 'Calculate',
  functions: {
    movingWindow: define(
      'At each point, func of the window before it. A window with a share of values below xFilesFactor gives a gap.',
      { ...windowed, func: optional(aggregation, 'average'), xFilesFactor: optional(float) },
      movingWindow,
    ),
    movingAverage: movingOf('average', 'average'),
    movingMedian: movingOf('median', 'median'),
    movingSum: movingOf('sum', 'sum'),
    movingMin: movingOf('min', 'lowest value'),
    movingMax: movingOf('max', 'highest value'),

    exponentialMovingAverage: define(
      'An average in which each new value has the weight 2 / (windowSize + 1). An interval counts as its seconds.',
      windowed,
      async (args, context) => {
        const weight = 2 / (lengthOf(args.windowSize) + 1);
        const histories = await readHistories(args, context);
        return context.run(
          eachSeries(histories, (history) =>
            resultOf('exponentialMovingAverage', args.windowSize, history, smoothed(history, weight)),
          ),
        );
      },
    ),

    stdev: define(
      'The standard deviation of the latest points; a gap where less than the share windowTolerance of them have a value.',
      { seriesList, points: integer, windowTolerance: optional(float, 0.1) },
      function* ({ seriesList, points, windowTolerance }) {
        if (points <= 0) throw new ArgumentError('points must be above 0');
        const results: TimeSeries[] = [];
        for (const series of seriesList) {
          const values = yield* moving(series.values, points, 'deviation', windowTolerance);
          results.push(derived(series, 'stdev', `,${points}`, { tags: { stdev: String(points) }, values }));
          yield;
        }
        return results;
      },
    ),
  },
};
