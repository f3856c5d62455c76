import { holtWinters, type Period } from '@metricat/series';
import { counterparts, extended, positionsIn } from '../earlier';
import { ArgumentError } from '../errors';
import { define, eachSeries, type Family } from '../language/declaration';
import {
  type Deferred,
  deferredSeriesList,
  type Interval,
  interval,
  optional,
  suggesting,
} from '../language/parameters';
import type { TimeSeries } from '../time-series';
import { amended, derived } from './derive';
import { nominalInteger } from './transform-parameters';

interface Training {
  seriesList: Deferred;
  bootstrapInterval: Interval;
  seasonality: Interval;
}

/** As graphite-web marks what has been through each stage. */
const FORECAST_TAGS = { holtWintersForecast: '1', holtWintersDeviation: '1' };
const BAND_TAGS = { ...FORECAST_TAGS, holtWintersConfidenceUpper: '1', holtWintersConfidenceLower: '1' };

function readHistories({ seriesList, bootstrapInterval, seasonality }: Training, period: Period) {
  if (bootstrapInterval.seconds < 0) throw new ArgumentError('bootstrapInterval must not be negative');
  if (seasonality.seconds <= 0) throw new ArgumentError('seasonality must be above 0');
  return seriesList(extended(period, bootstrapInterval.seconds));
}

const forecastOf = ({ values, step }: TimeSeries, { seasonality }: Training) =>
  holtWinters(values, Math.max(Math.floor(seasonality.seconds / step), 1));

function bandsOf(history: TimeSeries, args: Training & { delta: number }) {
  const { predictions, deviations } = forecastOf(history, args);
  const band = (width: number) => predictions.map((prediction, i) => prediction + width * deviations[i]!);
  return { lower: band(-args.delta), upper: band(args.delta) };
}

/** Without the time in which the model was learning. */
const afterBootstrap = (
  history: TimeSeries,
  values: Float64Array,
  { bootstrapInterval: { seconds } }: Training,
): Partial<TimeSeries> => ({
  start: history.start + seconds,
  values: values.slice(Math.floor(seconds / history.step)),
  consolidator: 'average',
});

function bandSeries(history: TimeSeries, args: Training & { delta: number }): TimeSeries[] {
  const { lower, upper } = bandsOf(history, args);
  return Object.entries({ Lower: lower, Upper: upper }).map(([side, values]) =>
    derived(history, `holtWintersConfidence${side}`, '', {
      ...afterBootstrap(history, values, args),
      tags: BAND_TAGS,
      pathExpression: history.pathExpression,
    }),
  );
}

/** Where there is no value or no band, nothing is amiss. */
function aberrationOf(
  series: TimeSeries,
  history: TimeSeries | undefined,
  args: Training & { delta: number },
): Float64Array {
  if (!history) return new Float64Array(series.values.length);
  const { lower, upper } = bandsOf(history, args);
  const positions = positionsIn(history, series).map(Math.floor);
  return series.values.map((value, i) => {
    const [low, high] = [lower[positions[i]!] ?? NaN, upper[positions[i]!] ?? NaN];
    return value > high ? value - high : value < low ? value - low : 0;
  });
}

const training = {
  bootstrapInterval: suggesting(optional(interval, '7d'), ['7d', '30d']),
  seasonality: suggesting(optional(interval, '1d'), ['1d', '7d']),
};

const banded = {
  seriesList: deferredSeriesList,
  delta: optional(nominalInteger, 3),
  ...training,
};

export const forecast: Family = {
  group: 'Calculate',
  functions: {
    holtWintersForecast: define(
      'What Holt-Winters smoothing expects at each point, having learnt from the bootstrapInterval before the period.',
      { seriesList: deferredSeriesList, ...training },
      async (args, context) =>
        context.run(
          eachSeries(await readHistories(args, context.period), (history) => {
            const predicted = afterBootstrap(history, forecastOf(history, args).predictions, args);
            return derived(history, 'holtWintersForecast', '', { ...predicted, tags: FORECAST_TAGS });
          }),
        ),
    ),

    holtWintersConfidenceBands: define(
      'Two series for each: its Holt-Winters forecast, less and plus delta times the usual error.',
      banded,
      async (args, context) =>
        (
          await context.run(
            eachSeries(await readHistories(args, context.period), (history) => bandSeries(history, args)),
          )
        ).flat(),
    ),

    holtWintersConfidenceArea: define(
      'The Holt-Winters confidence bands of each series under one name, as the edges of an area.',
      banded,
      async (args, context) => {
        const histories = await readHistories(args, context.period);
        const edgesOf = (history: TimeSeries) => {
          const name = `holtWintersConfidenceArea(${histories.length > 1 ? history.name : history.pathExpression})`;
          return bandSeries(history, args).map((band) =>
            amended(band, { name, pathExpression: name, tags: { holtWintersConfidenceArea: '1' } }),
          );
        };
        return (await context.run(eachSeries(histories, edgesOf))).flat();
      },
    ),

    holtWintersAberration: define(
      'How far each value lies above or below its Holt-Winters confidence bands, and 0 between them.',
      banded,
      async (args, context) => {
        const [earlier, all] = await Promise.all([
          readHistories(args, context.period),
          args.seriesList(context.period),
        ]);
        const histories = counterparts(all, earlier);
        return context.run(
          eachSeries(all, (series, position) =>
            derived(series, 'holtWintersAberration', '', {
              tags: { holtWintersAberration: '1' },
              values: aberrationOf(series, histories[position], args),
              consolidator: 'average',
            }),
          ),
        );
      },
    ),
  },
};
