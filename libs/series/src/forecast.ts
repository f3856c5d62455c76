import { reduce } from './reduction';

/** How much each new value counts for. They are Graphite's, so that forecasts agree. */
const WEIGHTS = { level: 0.1, trend: 0.0035, season: 0.1 };

const blend = (weight: number, latest: number, former: number) => weight * latest + (1 - weight) * former;

export interface Forecast {
  /** Each from the values before it. There is none right after a gap. */
  predictions: Float64Array;
  /** By how much predictions have been missing at this point of the season. */
  deviations: Float64Array;
}

/** Additive Holt-Winters smoothing, for a season of `period` positions. A gap resets the level and the trend. */
export function holtWinters(values: Float64Array, period: number): Forecast {
  const predictions = new Float64Array(values.length);
  const deviations = new Float64Array(values.length);
  const seasonal = new Float64Array(values.length);
  const aSeasonBefore = (column: Float64Array, i: number) => (i >= period ? column[i - period]! : 0);
  let [level, trend, expected] = [NaN, 0, values[0] ?? NaN];
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    predictions[i] = expected;
    if (Number.isNaN(value)) {
      level = expected = NaN;
      trend = 0;
      continue;
    }
    const former = Number.isNaN(level) ? value : level;
    const miss = Math.abs(Number.isNaN(expected) ? value : value - expected);
    level = blend(WEIGHTS.level, value - aSeasonBefore(seasonal, i), former + trend);
    trend = blend(WEIGHTS.trend, level - former, trend);
    seasonal[i] = blend(WEIGHTS.season, value - level, aSeasonBefore(seasonal, i));
    deviations[i] = blend(WEIGHTS.season, miss, aSeasonBefore(deviations, i));
    expected = level + trend + aSeasonBefore(seasonal, i + 1);
  }
  return { predictions, deviations };
}

/** The straight line of least squares, as a function of the position. It takes two values. */
export function fittedLine(values: Float64Array): ((position: number) => number) | undefined {
  const positions = values.map((value, position) => (Number.isNaN(value) ? NaN : position));
  const [middle, mean] = [reduce(positions, 'average'), reduce(values, 'average')];
  const spread = reduce(
    positions.map((position) => (position - middle) ** 2),
    'sum',
  );
  if (!(spread > 0)) return undefined;
  const slope =
    reduce(
      values.map((value, position) => (position - middle) * (value - mean)),
      'sum',
    ) / spread;
  return (position) => mean + (position - middle) * slope;
}
