import { mapped, normalized, power, rounding, STATISTICS } from '@metricat/series';
import { ArgumentError } from '../errors';
import { define, eachSeries, type Family } from '../language/declaration';
import { float, integer, optional, seriesList } from '../language/parameters';
import { floatForm, generalForm, wholeForm } from '../python-numbers';
import { derived, flagged, type Mark, withValues } from './derive';
import { listingDefault, nominalInteger } from './transform-parameters';

/** graphite-web rounds rates to this. */
export const toSixDecimals = rounding(6);

const withNumber = (call: string, number: number, spell = generalForm): Mark => ({
  call,
  rest: `,${spell(number)}`,
  tags: { [call]: floatForm(number) },
});

const ofValue = (description: string, mark: Mark, change: (value: number) => number) =>
  define(description, { seriesList }, ({ seriesList }) =>
    withValues(seriesList, mark, ({ values }) => mapped(values, change)),
  );

const ofValueAndFactor = (
  description: string,
  call: string,
  change: (value: number, factor: number) => number,
) =>
  define(description, { seriesList, factor: float }, ({ seriesList, factor }) =>
    withValues(seriesList, withNumber(call, factor), ({ values }) =>
      mapped(values, (value) => change(value, factor)),
    ),
  );

/** Arithmetic on each value by itself. */
export const transform: Family = {
  group: 'Transform',
  functions: {
    absolute: ofValue('Drops the sign of each value.', flagged('absolute'), Math.abs),
    exp: ofValue('Raises e to the power of each value.', flagged('exp', 'e'), Math.exp),
    invert: ofValue('Divides 1 by each value. 0 becomes a gap.', flagged('invert'), (value) => 1 / value),
    logit: ofValue(
      'Turns each probability p into log(p / (1 - p)). A value that is not between 0 and 1 becomes a gap.',
      flagged('logit', 'logit'),
      (value) => Math.log(value / (1 - value)),
    ),
    sigmoid: ofValue(
      'Turns each value x into 1 / (1 + exp(-x)), which is between 0 and 1.',
      flagged('sigmoid', 'sigmoid'),
      (value) => 1 / (1 + Math.exp(-value)),
    ),
    squareRoot: ofValue(
      'The square root of each value. A negative one becomes a gap.',
      flagged('squareRoot'),
      Math.sqrt,
    ),

    offset: ofValueAndFactor(
      'Moves each series up by a number.',
      'offset',
      (value, factor) => value + factor,
    ),
    pow: ofValueAndFactor('Raises each value to a power.', 'pow', power),
    scale: ofValueAndFactor('Multiplies each value by a number.', 'scale', (value, factor) => value * factor),

    add: define('Adds a number to each value.', { seriesList, constant: float }, ({ seriesList, constant }) =>
      withValues(seriesList, withNumber('add', constant, wholeForm), ({ values }) =>
        mapped(values, (value) => value + constant),
      ),
    ),

    scaleToSeconds: define(
      'Turns amounts per step into amounts per this many seconds, whatever the step is.',
      { seriesList, seconds: float },
      ({ seriesList, seconds }) =>
        withValues(seriesList, withNumber('scaleToSeconds', seconds, wholeForm), ({ values, step }) =>
          mapped(values, (value) => toSixDecimals(value * (seconds / step))),
        ),
    ),

    log: define(
      'The logarithm of each value. One that is not above 0 becomes a gap.',
      { seriesList, base: optional(nominalInteger, 10) },
      ({ seriesList, base }) => {
        if (base <= 0 || base === 1) throw new ArgumentError('base must be above 0, and not 1');
        const mark = { call: 'log', rest: `, ${base}`, tags: { log: String(base) } };
        return withValues(seriesList, mark, ({ values }) =>
          mapped(values, (value) => Math.log(value) / Math.log(base)),
        );
      },
    ),

    round: define(
      'Rounds each value to a number of decimals; -1 means tens. A tie goes to the even digit.',
      { seriesList, precision: listingDefault(integer, 0) },
      ({ seriesList, precision }) => {
        const rest = precision === undefined ? '' : `,${generalForm(precision)}`;
        const mark = { call: 'round', rest, tags: { round: String(precision ?? 0) } };
        return withValues(seriesList, mark, ({ values }) => mapped(values, rounding(precision ?? 0)));
      },
    ),

    offsetToZero: define(
      'Moves each series so that its lowest value is 0.',
      { seriesList },
      ({ seriesList }) =>
        eachSeries(seriesList, (series) => {
          const lowest = STATISTICS.min(series.values);
          return derived(series, 'offsetToZero', '', {
            tags: { offsetToZero: Number.isNaN(lowest) ? 'None' : floatForm(lowest) },
            values: mapped(series.values, (value) => value - lowest),
          });
        }),
    ),

    minMax: define(
      'Stretches each series so that its lowest value is 0 and its highest is 1.',
      { seriesList },
      ({ seriesList }) => withValues(seriesList, { call: 'minMax' }, ({ values }) => normalized(values)),
    ),
  },
};
