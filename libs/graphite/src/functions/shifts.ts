import { delayed, type Period } from '@metricat/series';
import { DateTime } from 'luxon';
import { ArgumentError } from '../errors';
import type { Context } from '../language/context';
import { define, eachSeries, type Family } from '../language/declaration';
import {
  boolean,
  date,
  type Deferred,
  deferredSeriesList,
  integer,
  type Interval,
  interval,
  optional,
  seriesList,
  suggesting,
} from '../language/parameters';
import type { TimeSeries } from '../time-series';
import { amended, derived, withValues } from './derive';
import { checkedSpan } from './transform-parameters';

const MOST_STACKED = 1000;
/** What one more read is taken to cost, in values, so that stacks of stacks meet the limit before they multiply. */
const COST_OF_READ = 4096;

const shift = suggesting(interval, ['1h', '6h', '12h', '1d', '2d', '7d', '14d', '30d']);

/** A shift without a sign goes into the past. */
const signed = ({ text, seconds }: Interval): Interval =>
  /^\d/.test(text) ? { text: `-${text}`, seconds: -seconds } : { text, seconds };

const movedBy = ({ start, end }: Period, seconds: number): Period => ({
  start: start + seconds,
  end: end + seconds,
});

/** What to add to a shift so that it keeps the time of day. It is 0 if the clocks change within either period. */
function clockChange({ period, zone }: Context, seconds: number): number {
  const offsetAt = (time: number) => DateTime.fromSeconds(time, { zone }).offset * 60;
  const steadyOffset = ({ start, end }: Period) =>
    offsetAt(start) === offsetAt(end) ? offsetAt(start) : NaN;
  return steadyOffset(period) - steadyOffset(movedBy(period, seconds)) || 0;
}

/** The series of the period that is `seconds` away, moved into this one. */
async function readShifted(read: Deferred, period: Period, seconds: number): Promise<TimeSeries[]> {
  const other = movedBy(period, checkedSpan(seconds));
  return (await read(other)).map((series) => {
    const { start, end, step } = series;
    // Stored steps begin at multiples of their length. They still must, to line up with series that are not shifted.
    const isOnGrid = start % step === 0 && start !== other.start;
    const distance = isOnGrid
      ? (Math.floor(period.start / step) - Math.floor(other.start / step)) * step
      : -seconds;
    return { ...series, start: start + distance, end: end + distance };
  });
}

/** As in graphite-web, one step that begins after `now` stays. */
function cutAt(series: TimeSeries, now: number): TimeSeries {
  const { start, step, values } = series;
  const count = Math.max(Math.floor((now - start) / step) + 2, 0);
  return count < values.length
    ? { ...series, values: values.slice(0, count), end: start + count * step }
    : series;
}

/** Functions that move series in time, or cut them. */
export const shifts: Family = {
  group: 'Transform',
  functions: {
    timeShift: define(
      'Shows an earlier period in place of this one, or with "+" a later one. `resetEnd` stops it at the present, and `alignDst` keeps the time of day when the clocks have changed.',
      {
        seriesList: deferredSeriesList,
        timeShift: shift,
        resetEnd: optional(boolean, true),
        alignDst: { ...optional(boolean, false), synonym: 'alignDST' },
      },
      async ({ seriesList, timeShift, resetEnd, alignDst }, context) => {
        const { text, seconds } = signed(timeShift);
        const distance = seconds + (alignDst ? clockChange(context, seconds) : 0);
        return (await readShifted(seriesList, context.period, distance)).map((series) =>
          amended(resetEnd ? cutAt(series, context.now) : series, {
            name: `timeShift(${series.name}, "${text}")`,
            tags: { timeShift: text },
          }),
        );
      },
    ),

    timeStack: define(
      'Lays periods over each other: one for each multiple of the unit from `timeShiftStart` up to, but not including, `timeShiftEnd`.',
      {
        seriesList: deferredSeriesList,
        timeShiftUnit: optional(shift, '1d'),
        timeShiftStart: optional(integer, 0),
        timeShiftEnd: optional(integer, 7),
      },
      async ({ seriesList, timeShiftUnit, timeShiftStart, timeShiftEnd }, context) => {
        const { text, seconds } = signed(timeShiftUnit);
        const count = Math.max(timeShiftEnd - timeShiftStart, 0);
        if (count > MOST_STACKED) throw new ArgumentError(`it can stack at most ${MOST_STACKED} periods`);
        context.reserve(count * COST_OF_READ);
        const layer = async (multiple: number) =>
          (await readShifted(seriesList, context.period, multiple * seconds)).map((series) =>
            derived(cutAt(series, context.now), 'timeShift', `, ${text}, ${multiple}`, {
              tags: { timeShiftUnit: text, timeShift: String(multiple) },
            }),
          );
        return (await Promise.all(Array.from({ length: count }, (_, n) => layer(timeShiftStart + n)))).flat();
      },
    ),

    timeSlice: define(
      'Keeps the values from one time to another, both included, and makes gaps of the rest.',
      { seriesList, startSliceAt: date, endSliceAt: optional(date, 'now') },
      ({ seriesList, startSliceAt: from, endSliceAt: to }) =>
        eachSeries(seriesList, (series) => {
          const isKept = (time: number) => time >= from && time <= to;
          return amended(series, {
            name: `timeSlice(${series.name}, ${from}, ${to})`,
            tags: { timeSliceStart: String(from), timeSliceEnd: String(to) },
            values: series.values.map((value, i) => (isKept(series.start + i * series.step) ? value : NaN)),
          });
        }),
    ),

    delay: define(
      'Moves the values later by a number of steps, or with a negative number earlier. No other period is read.',
      { seriesList, steps: integer },
      ({ seriesList, steps }) =>
        withValues(
          seriesList,
          { call: 'delay', rest: `,${steps}`, tags: { delay: String(steps) } },
          ({ values }) => delayed(values, steps),
        ),
    ),
  },
};
