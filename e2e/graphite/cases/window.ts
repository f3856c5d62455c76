const AGGREGATIONS = [
  ...['average', 'avg', 'avg_zero', 'count', 'current', 'diff', 'last', 'max', 'median', 'min'],
  ...['multiply', 'range', 'rangeOf', 'stddev', 'sum', 'total'],
];

/** Gaps, negative values, a constant and a series with no values, all on one step. */
const ALL = 'lab.{web,db}*.*.*';

const WINDOWS = [
  ...['movingAverage', 'movingMedian', 'movingSum', 'movingMin', 'movingMax'].flatMap((name) => [
    `${name}(${ALL}, 5)`,
    `${name}(${ALL}, "10min", 0.7)`,
    `${name}(lab.mixed.load.*, "15min")`,
  ]),
  ...AGGREGATIONS.map((func) => `movingWindow(${ALL}, 6, "${func}")`),
  `movingWindow(${ALL}, 1)`,
  `movingWindow(${ALL}, 200, "median", 0.5)`,
  `movingWindow(${ALL}, "-1h", func="stddev", xFilesFactor=0.8)`,
  'movingAverage(lab.mixed.load.*, "90s")',
  'movingAverage(lab.mixed.load.slow, 3)',
  'movingMax(movingAverage(lab.web*.cpu.user, 3), 4)',
  'movingAverage(sumSeries(lab.mixed.load.*), "15min")',
  'sumSeries(movingAverage(lab.web*.cpu.user, 5))',
  `exponentialMovingAverage(${ALL}, 3)`,
  `exponentialMovingAverage(${ALL}, 10)`,
  'exponentialMovingAverage(lab.mixed.load.*, "10min")',
  'sumSeries(exponentialMovingAverage(lab.web*.cpu.user, 5))',
  `stdev(${ALL}, 5)`,
  `stdev(${ALL}, 30, 0.8)`,
  'stdev(lab.mixed.load.*, 1000, 0)',
  'sumSeries(stdev(lab.web*.cpu.user, 5))',
];

const FORECASTS = [
  ...['holtWintersForecast', 'holtWintersConfidenceBands', 'holtWintersAberration'].flatMap((name) => [
    `${name}(lab.mixed.load.slow)`,
    `${name}(${ALL}, bootstrapInterval="1d", seasonality="2h")`,
    `${name}(lab.mixed.load.*, bootstrapInterval="3h", seasonality="20min")`,
    `sumSeries(${name}(lab.web*.cpu.user, bootstrapInterval="6h"))`,
  ]),
  'holtWintersForecast(lab.web2.cpu.user, "0h", "1h")',
  'holtWintersConfidenceBands(lab.web2.cpu.user, 2, "1d", "1h")',
  'holtWintersAberration(lab.web2.cpu.user, 0.5, "1d", "1h")',
  'holtWintersConfidenceArea(lab.mixed.load.sl*)',
  'sumSeries(holtWintersConfidenceArea(lab.web2.cpu.user, 2, "1d", "1h"))',
];

const LINES = [
  ...AGGREGATIONS.map((func) => `aggregateLine(${ALL}, "${func}", true)`),
  'aggregateLine(lab.db1.net.*, "max")',
  'aggregateLine(lab.mixed.load.*)',
  `aggregateLine(${ALL}, "count")`,
  'sumSeries(aggregateLine(lab.web*.cpu.user, "min"))',
  ...[0.1, 50, 95, 99.9, 100].map((n) => `nPercentile(${ALL}, ${n})`),
  'sumSeries(nPercentile(lab.mixed.load.*, 50))',
  `linearRegression(${ALL})`,
  'linearRegression(lab.mixed.load.*)',
  'sumSeries(linearRegression(lab.web*.cpu.user))',
];

export const TARGETS = [...WINDOWS, ...FORECASTS, ...LINES];
