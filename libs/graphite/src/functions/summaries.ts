import type { Task } from '@metricat/base';
import { type Buckets, inBuckets, type Period, totalsOfRates } from '@metricat/series';
import { DateTime } from 'luxon';
import { type Aggregation, aggregation, AGGREGATIONS } from '../aggregations';
import type { Context } from '../language/context';
import { define, type Family } from '../language/declaration';
import {
  boolean,
  deferredSeriesList,
  interval,
  optional,
  type Parameter,
  parameter,
  seriesList,
  suggesting,
} from '../language/parameters';
import type { TimeSeries } from '../time-series';
import { derived, type Mark } from './derive';
import { lengthOf } from './transform-parameters';

/** By how a unit's name starts. */
const UNITS = [
  ['y', 'years', 'year'],
  ['mon', 'months', 'month'],
  ['w', 'weeks', 'week'],
  ['d', 'days', 'day'],
  ['h', 'hours', 'hour'],
  ['min', 'minutes', 'minute'],
  ['s', 'seconds', 'second'],
] as const;

/** Gives the last boundary at or before a time. */
type Alignment = (time: DateTime) => DateTime;

const unaligned: Alignment = (time) => time;

/** A week starts on Monday, or on the day that a final digit gives: "weeks7" is from Sunday. */
function alignmentNamed(text: string): Alignment | undefined {
  const [, , unit] = UNITS.find(([start]) => text.startsWith(start)) ?? [];
  if (unit !== 'week') return unit && ((time) => time.startOf(unit));
  const weekday = Number(/\d$/.exec(text)?.[0] ?? 1);
  return (time) => time.startOf('day').minus({ days: (time.weekday - weekday + 14) % 7 });
}

/** Older dashboards have a flag in this place, which means nothing. */
const alignment: Parameter<Alignment> = {
  ...parameter('string', 'a unit such as "hours", "days" or "weeks"', (value) => {
    if (typeof value === 'boolean' || value === 'true' || value === 'false') return unaligned;
    return typeof value === 'string' ? alignmentNamed(value) : undefined;
  }),
  description: { type: 'string', options: UNITS.map(([, name]) => name) },
};

const alignedPeriod = ({ period, zone }: Context, align: Alignment): Period => ({
  start: align(DateTime.fromSeconds(period.start, { zone })).toSeconds(),
  end: period.end,
});

const intervalString = suggesting(interval, ['10min', '1h', '1d']);
const func = optional(aggregation, 'sum');

/** As many as it takes to reach the end of the series. */
const bucketsFrom = (start: number, { end }: TimeSeries, step: number): Buckets => ({
  start,
  step,
  count: Math.max(Math.ceil((end - start) / step), 0),
});

/** graphite-web adds an empty bucket to a series that ends on a boundary. An alert must not see it at the present. */
const bucketsPastEnd = (start: number, series: TimeSeries, step: number): Buckets =>
  series.isPending
    ? bucketsFrom(start, series, step)
    : { start, step, count: Math.floor((series.end - start) / step) + 1 };

interface Summary extends Required<Mark> {
  bucketsOf: (series: TimeSeries) => Buckets;
  valuesOf: (series: TimeSeries, buckets: Buckets) => Task<Float64Array>;
}

function* summarized(all: TimeSeries[], summary: Summary, context: Context): Task<TimeSeries[]> {
  const { call, rest, tags, bucketsOf, valuesOf } = summary;
  const results: TimeSeries[] = [];
  for (const series of all) {
    const buckets = bucketsOf(series);
    const { start, step, count } = buckets;
    context.reserve(count);
    // A constant line has a last value at its end, which stands for no step.
    const within = series.values.subarray(0, Math.ceil((series.end - series.start) / series.step));
    const values = yield* valuesOf({ ...series, values: within }, buckets);
    results.push(derived(series, call, rest, { tags, start, step, end: start + count * step, values }));
    yield;
  }
  return results;
}

const aggregatedBy = (name: Aggregation) => (series: TimeSeries, buckets: Buckets) =>
  inBuckets(series, buckets, series.xFilesFactor, AGGREGATIONS[name]);

/** Functions that give a series another step. */
export const summaries: Family = {
  group: 'Transform',
  functions: {
    summarize: define(
      'One value for each interval. Intervals start at multiples of their length in UTC, or with `alignToFrom` at the first point.',
      { seriesList, intervalString, func, alignToFrom: optional(boolean, false) },
      ({ seriesList, intervalString, func, alignToFrom }, context) => {
        const step = lengthOf(intervalString);
        const summary: Summary = {
          call: 'summarize',
          rest: `, "${intervalString.text}", "${func}"${alignToFrom ? ', true' : ''}`,
          tags: { summarize: intervalString.text, summarizeFunction: func },
          bucketsOf: (series) =>
            alignToFrom
              ? bucketsFrom(series.start, series, step)
              : bucketsPastEnd(Math.floor(series.start / step) * step, series, step),
          valuesOf: aggregatedBy(func),
        };
        return summarized(seriesList, summary, context);
      },
    ),

    smartSummarize: define(
      'One value for each interval, from the first point. `alignTo` moves the start of the period back to that of its hour, day or other unit.',
      { seriesList: deferredSeriesList, intervalString, func, alignTo: optional(alignment) },
      async ({ seriesList, intervalString, func, alignTo = unaligned }, context) => {
        const step = lengthOf(intervalString);
        const summary: Summary = {
          call: 'smartSummarize',
          rest: `, "${intervalString.text}", "${func}"`,
          tags: { smartSummarize: intervalString.text, smartSummarizeFunction: func },
          bucketsOf: (series) => bucketsFrom(series.start, series, step),
          valuesOf: aggregatedBy(func),
        };
        return context.run(summarized(await seriesList(alignedPeriod(context, alignTo)), summary, context));
      },
    ),

    hitcount: define(
      'Turns rates per second into totals per interval. Intervals end with the series, or with `alignToInterval` follow the start of the day, hour or minute.',
      { seriesList: deferredSeriesList, intervalString, alignToInterval: optional(boolean, false) },
      async ({ seriesList, intervalString, alignToInterval }, context) => {
        const step = lengthOf(intervalString);
        const unit = step >= 86_400 ? 'day' : step >= 3600 ? 'hour' : step >= 60 ? 'minute' : 'second';
        const period = alignToInterval
          ? alignedPeriod(context, (time) => time.startOf(unit))
          : context.period;
        const summary: Summary = {
          call: 'hitcount',
          rest: `, "${intervalString.text}"${alignToInterval ? ', true' : ''}`,
          tags: { hitcount: intervalString.text },
          bucketsOf: (series) =>
            alignToInterval
              ? bucketsPastEnd(series.start, series, step)
              : bucketsFrom(series.end - Math.ceil((series.end - series.start) / step) * step, series, step),
          valuesOf: totalsOfRates,
        };
        return context.run(summarized(await seriesList(period), summary, context));
      },
    ),
  },
};
