import {
  changeFlags,
  differences,
  increases,
  mapped,
  risingThroughHolds,
  runningTotals,
} from '@metricat/series';
import { define, type Family } from '../language/declaration';
import { float, optional, seriesList, string } from '../language/parameters';
import { parseOffset } from '../language/times';
import { flagged, withValues } from './derive';
import { toSixDecimals } from './transform';
import { lengthOf } from './transform-parameters';

const counter = { seriesList, maxValue: optional(float), minValue: optional(float) };

/** From totals to changes, and back. */
export const changes: Family = {
  group: 'Transform',
  functions: {
    derivative: define('Each value less the one before it.', { seriesList }, ({ seriesList }) =>
      withValues(seriesList, flagged('derivative'), ({ values }) => differences(values)),
    ),

    nonNegativeDerivative: define(
      'How far a counter rose in each step. A fall is a gap, unless it wraps after `maxValue` or restarts at `minValue`.',
      counter,
      ({ seriesList, maxValue: highest, minValue: lowest }) =>
        withValues(seriesList, flagged('nonNegativeDerivative'), (series) =>
          increases(risingThroughHolds(series), { highest, lowest }),
        ),
    ),

    perSecond: define(
      'How fast a counter rose, per second. A fall is a gap, unless it wraps after `maxValue` or restarts at `minValue`.',
      counter,
      ({ seriesList, maxValue: highest, minValue: lowest }) =>
        withValues(seriesList, flagged('perSecond'), (series) =>
          mapped(increases(risingThroughHolds(series), { highest, lowest }), (increase) =>
            toSixDecimals(increase / series.step),
          ),
        ),
    ),

    integral: define('The sum of all values so far. Gaps stay gaps.', { seriesList }, ({ seriesList }) =>
      withValues(seriesList, flagged('integral'), ({ values }) =>
        runningTotals(values).map((total, i) => (Number.isNaN(values[i]) ? NaN : total)),
      ),
    ),

    integralByInterval: define(
      'The sum of the values so far, which starts again after each interval, counted from the start of the period.',
      { seriesList, intervalUnit: string },
      ({ seriesList, intervalUnit: text }, { period }) => {
        const length = lengthOf({ text, seconds: Math.abs(parseOffset(text)) });
        const mark = { call: 'integralByInterval', rest: `,'${text}'`, tags: { integralByInterval: text } };
        return withValues(seriesList, mark, ({ values, start, step }) => {
          const intervalAt = (position: number) =>
            Math.floor((start + position * step - period.start) / length);
          return runningTotals(values, (position) => intervalAt(position) !== intervalAt(position - 1));
        });
      },
    ),

    changed: {
      group: 'Special',
      ...define(
        '1 where a value differs from the last one before it, and otherwise 0.',
        { seriesList },
        ({ seriesList }) => withValues(seriesList, { call: 'changed' }, ({ values }) => changeFlags(values)),
      ),
    },
  },
};
