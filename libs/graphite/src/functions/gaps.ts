import type { Task } from '@metricat/base';
import { carriedForward, coverage, interpolated, withGapsAs } from '@metricat/series';
import { define, type Family } from '../language/declaration';
import { float, intOrInf, optional, seriesList } from '../language/parameters';
import { floatForm, generalForm } from '../python-numbers';
import type { TimeSeries } from '../time-series';
import { derived, flagged, withValues } from './derive';
import { listingDefault } from './transform-parameters';

const limit = optional(intOrInf, Infinity);

/** Fills the gaps of each series only at times when one of the references has a value. */
function* filledBeside(
  all: TimeSeries[],
  references: TimeSeries[],
  standIn: number,
  tag: string,
): Task<TimeSeries[]> {
  const rest = `,${generalForm(standIn)},referenceSeries`;
  const tags = { transformNull: tag, referenceSeries: '1' };
  // Most series have the same times, so the references are gone through once for them all.
  const coverages = new Map<string, Uint8Array>();
  const filled: TimeSeries[] = [];
  for (const series of all) {
    const times = { start: series.start, step: series.step, count: series.values.length };
    const key = Object.values(times).join();
    const covered = coverages.get(key) ?? (yield* coverage(references, times));
    coverages.set(key, covered);
    const values = series.values.map((value, i) => (Number.isNaN(value) && covered[i] ? standIn : value));
    filled.push(derived(series, 'transformNull', rest, { tags, values }));
    yield;
  }
  return filled;
}

/** Functions that fill gaps, or show them. */
export const gaps: Family = {
  group: 'Transform',
  functions: {
    keepLastValue: define(
      'Fills each gap with the value before it. A gap of more than `limit` steps is left whole.',
      { seriesList, limit },
      ({ seriesList, limit }) =>
        withValues(seriesList, { call: 'keepLastValue' }, ({ values }) => carriedForward(values, limit)),
    ),

    interpolate: define(
      'Bridges each gap with a straight line. A gap of more than `limit` steps is left whole.',
      { seriesList, limit },
      ({ seriesList, limit }) =>
        withValues(seriesList, { call: 'interpolate' }, ({ values }) => interpolated(values, limit)),
    ),

    transformNull: define(
      'Fills gaps with a number. With `referenceSeries`, only at times when one of those has a value.',
      { seriesList, default: listingDefault(float, 0), referenceSeries: optional(seriesList) },
      ({ seriesList, default: given, referenceSeries = [] }) => {
        const [standIn, tag] = given === undefined ? [0, '0'] : [given, floatForm(given)];
        if (referenceSeries.length > 0) return filledBeside(seriesList, referenceSeries, standIn, tag);
        const mark = {
          call: 'transformNull',
          rest: `,${generalForm(standIn)}`,
          tags: { transformNull: tag },
        };
        return withValues(seriesList, mark, ({ values }) => withGapsAs(values, standIn));
      },
    ),

    isNonNull: define('1 for each value, and 0 for each gap.', { seriesList }, ({ seriesList }) =>
      withValues(seriesList, flagged('isNonNull'), ({ values }) =>
        values.map((value) => (Number.isNaN(value) ? 0 : 1)),
      ),
    ),
  },
};
