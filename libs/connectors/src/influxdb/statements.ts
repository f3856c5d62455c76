import { groupBy } from '@metricat/base';
import type { Consolidation, Grid, Period } from '@metricat/series';
import { indexOfUnescaped, parseSeriesKey, type SeriesKey } from './series-key';

export interface Target extends SeriesKey {
  name: string;
  field: string;
}

/** The parts of a SELECT that do not depend on which series it is for. */
export interface Selection {
  columns: (field: string) => string;
  period: Period;
  ending: string;
}

export function targetOf(name: string): Target {
  const space = indexOfUnescaped(name, ' ');
  return { name, ...parseSeriesKey(name.slice(0, space)), field: name.slice(space + 1) };
}

/** Into those that one statement can ask for. */
export const byField = (targets: Target[]): Target[][] => [
  ...groupBy(targets, ({ measurement, field }) => JSON.stringify([measurement, field])).values(),
];

const quoted = (mark: string, text: string) =>
  mark + text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`).replaceAll('\n', '\\n') + mark;

export const samplesIn = (period: Period, limit?: number): Selection => ({
  columns: (field) => field,
  period,
  ending: limit === undefined ? 'GROUP BY *' : `GROUP BY * LIMIT ${limit}`,
});

export const groupsOn = (grid: Grid, how: Consolidation, isMerged: boolean): Selection => ({
  columns: (field) => `${how === 'average' ? 'mean' : how}(${field}), count(${field})`,
  period: grid,
  ending: `GROUP BY time(${grid.step}s, ${grid.start % grid.step}s)${isMerged ? '' : ', *'} fill(none)`,
});

const conditionFor = ({ tags }: Target) =>
  Array.from(tags, ([key, value]) => `${quoted('"', key)}::tag = ${quoted("'", value)}`).join(' AND ');

/** A condition cannot rule out tags that it does not know of, so the answer may have other series too. */
export function statementFor(targets: Target[], { columns, period, ending }: Selection): string {
  const { measurement = '', field = '' } = targets[0] ?? {};
  const series = targets.map(conditionFor);
  const conditions = [
    ...(series.includes('') ? [] : [`(${series.join(' OR ')})`]),
    `time >= ${period.start}s`,
    // Times are read in whole milliseconds, so all of the last one is at the end.
    `time < ${period.end * 1000 + 1}ms`,
  ];
  const selected = columns(`${quoted('"', field)}::field`);
  return `SELECT ${selected} FROM ${quoted('"', measurement)} WHERE ${conditions.join(' AND ')} ${ending}`;
}
