import { fittedLine, percentile, type Period } from '@metricat/series';
import { aggregation, AGGREGATIONS } from '../aggregations';
import { counterparts, positionsIn } from '../earlier';
import { ArgumentError } from '../errors';
import { define, eachSeries, type Family } from '../language/declaration';
import { boolean, date, deferredSeriesList, float, optional, seriesList } from '../language/parameters';
import { floatForm, generalForm } from '../python-numbers';
import type { TimeSeries } from '../time-series';
import { derived } from './derive';
import { levelLine } from './generators';

function regression(
  series: TimeSeries,
  source: TimeSeries | undefined,
  { start, end }: Period,
): TimeSeries[] {
  const line = source && fittedLine(source.values);
  if (!line) return [];
  const tags = { linearRegressions: `${start}, ${end}` };
  const values = positionsIn(source, series).map(line);
  return [
    derived(series, 'linearRegression', `, ${start}, ${end}`, { tags, values, consolidator: 'average' }),
  ];
}

/** Functions that give a straight line for each series. */
export const lines: Family = {
  group: 'Calculate',
  functions: {
    aggregateLine: define(
      'A level line at func of each series. It has three points, or with keepStep, those of the series.',
      { seriesList, func: optional(aggregation, 'average'), keepStep: optional(boolean, false) },
      ({ seriesList, func, keepStep }, context) =>
        eachSeries(seriesList, (series) => {
          const value = AGGREGATIONS[func](series.values);
          const spelt = (form: (value: number) => string) => (Number.isNaN(value) ? 'None' : form(value));
          const line = derived(series, 'aggregateLine', `, ${spelt(generalForm)}`, {});
          if (keepStep) return { ...line, values: new Float64Array(series.values.length).fill(value) };
          const tags = { name: spelt(func === 'count' ? String : floatForm) };
          return { ...levelLine(value, context), name: line.name, pathExpression: line.name, tags };
        }),
    ),

    nPercentile: define(
      'A level line at the nth percentile of each series that has values.',
      { seriesList, n: float },
      function* ({ seriesList, n }) {
        const made = yield* eachSeries(seriesList, (series) => {
          const value = percentile(series.values, n);
          if (Number.isNaN(value)) return [];
          const length = Math.max(Math.floor((series.end - series.start) / series.step), 0);
          const values = new Float64Array(length).fill(value);
          return [
            derived(series, 'nPercentile', `, ${generalForm(n)}`, {
              tags: { nPercentile: floatForm(n) },
              values,
            }),
          ];
        });
        return made.flat();
      },
    ),

    linearRegression: define(
      'The straight line that best fits each series, either in the period shown or between the two given times.',
      { seriesList: deferredSeriesList, startSourceAt: optional(date), endSourceAt: optional(date) },
      async ({ seriesList, startSourceAt, endSourceAt }, context) => {
        const { period } = context;
        const fitted = { start: startSourceAt ?? period.start, end: endSourceAt ?? period.end };
        if (fitted.start >= fitted.end) throw new ArgumentError('startSourceAt must be before endSourceAt');
        const isShown = fitted.start === period.start && fitted.end === period.end;
        const [all, others] = await Promise.all([
          seriesList(period),
          isShown ? undefined : seriesList(fitted),
        ]);
        const sources = others ? counterparts(all, others) : all;
        return (
          await context.run(
            eachSeries(all, (series, position) => regression(series, sources[position], fitted)),
          )
        ).flat();
      },
    ),
  },
};
