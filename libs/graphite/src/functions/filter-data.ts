import { percentile } from '@metricat/series';
import { define, eachSeries, type Family } from '../language/declaration';
import { float, seriesList } from '../language/parameters';
import { floatForm, generalForm } from '../python-numbers';
import { derived, withValues } from './derive';

type Side = 'Above' | 'Below';

const without = (values: Float64Array, side: Side, bound: number) =>
  values.map((value) => ((side === 'Above' ? value > bound : value < bound) ? NaN : value));

const removeByValue = (side: Side) =>
  define(
    `Turns each value ${side.toLowerCase()} n into a gap.`,
    { seriesList, n: float },
    ({ seriesList, n }) =>
      withValues(seriesList, { call: `remove${side}Value`, rest: `, ${generalForm(n)}` }, ({ values }) =>
        without(values, side, n),
      ),
  );

const removeByPercentile = (side: Side) =>
  define(
    `Turns each value ${side.toLowerCase()} the nth percentile of its series into a gap.`,
    { seriesList, n: float },
    ({ seriesList, n }) =>
      eachSeries(seriesList, (series) => {
        const bound = percentile(series.values, n);
        return derived(series, `remove${side}Percentile`, `, ${generalForm(n)}`, {
          tags: Number.isNaN(bound) ? {} : { nPercentile: floatForm(n) },
          values: without(series.values, side, bound),
        });
      }),
  );

export const filterData: Family = {
  group: 'Filter Data',
  functions: {
    removeAbovePercentile: removeByPercentile('Above'),
    removeAboveValue: removeByValue('Above'),
    removeBelowPercentile: removeByPercentile('Below'),
    removeBelowValue: removeByValue('Below'),
  },
};
