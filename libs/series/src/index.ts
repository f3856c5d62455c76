export { across, placedAt } from './across';
export { percentage, power, quotient } from './arithmetic';
export { asRates } from './as-rates';
export { asStored } from './as-stored';
export { type Buckets, coverage, inBuckets, totalsOfRates } from './buckets';
export { changeFlags, differences, increases, newStack, risingThroughHolds, runningTotals } from './changes';
export { Column } from './column';
export { consolidate } from './consolidate';
export { carriedForward, delayed, interpolated } from './gaps';
export { fittedLine, holtWinters } from './forecast';
export { commonGrid, type Grid, gridFor } from './grid';
export { fromParts, interleave } from './interleave';
export { lastOfEachTime } from './last-of-each-time';
export { exponentialAverage, moving, type MovingStatistic } from './moving';
export { concatenate, inOrder } from './order';
export { percentile } from './percentile';
export { onePerStep, onePerTime, withValuesOfSteps } from './per-step';
export { combine, type Consolidation, CONSOLIDATIONS } from './reduction';
export { type Holds, naturalStep, type Regular, regularized, roundStepFrom } from './regular';
export { mapped, normalized, rounding } from './pointwise';
export { fromRows, fromSteps, stepOfRows } from './rows';
export { fromSamples, INSTANT } from './samples';
export {
  clip,
  firstWhere,
  hasGap,
  hasValues,
  isSound,
  NO_POINTS,
  type Period,
  type Points,
  positionsWithin,
  type Series,
  storedCount,
  weightAt,
} from './series';
export { ifFilled, inRunsOf, type Statistic, STATISTICS } from './statistics';
export { stitch } from './stitch';
export { summarize } from './summary';
export { scaled, withGapsAs, withoutGaps } from './values';
export {
  DEFAULT_SCORING,
  type Lack,
  latestScore,
  lookbackFor,
  MOST_SMOOTH,
  rollingScores,
  type Score,
  type Scoring,
} from './z-score';
export { jsonRows } from './json-rows';
export { progression } from './progression';
export { counted, withCountedValues } from './counted';
export { fittedAt, interpolatedPercentile, reduced, sampleDeviation } from './long-statistics';
export { type Layout, outerTimesOf, rowsOfRuns, withEmptyRangesMarked } from './range-rows';
export { type Duration, Ranges, secondsIn, usualSeconds } from './ranges';
export { figuresOfRuns, lengthsOfRuns, type Runs, runsOf } from './runs';
export { detached } from './series-builder';
export { inPieces, movingMean, ratesOf } from './successive';
