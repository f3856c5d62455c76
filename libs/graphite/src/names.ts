import { groupBy, type Task } from '@metricat/base';
import { ArgumentError } from './errors';
import type { Context } from './language/context';
import { eachSeries } from './language/declaration';
import type { TimeSeries } from './time-series';

const ALWAYS_ALLOWED_LENGTH = 4096;
const ALLOWED_GROWTH = 256;
const CHARACTERS_PER_VALUE = 4;

/** Functions that can repeat parts of a name would otherwise make it grow exponentially when nested. */
export function checkGrowth(before: number, after: number): void {
  const most = Math.max(before + ALLOWED_GROWTH, ALWAYS_ALLOWED_LENGTH);
  if (after > most) throw new ArgumentError(`it would make a name of more than ${most} characters`);
}

/** For names that take in other series' names, and so can need more room than the values do. */
export const reserveNames = (context: Context, characters: number): void =>
  context.reserve(Math.floor(characters / CHARACTERS_PER_VALUE));

export const tagOf = ({ tags }: TimeSeries, key: string): string =>
  Object.hasOwn(tags, key) ? tags[key]! : '';

const FIRST_ARGUMENT = /^(?:[a-z_]\w*\()*((?:[^(){},'"]|\{[^(){}]*\})*)/i;
const NUMBER = /^-?\d+(?:\.\d+)?(?:e-?\d+)?$/i;

/** `a.b` for `scale(a.b;dc=east,2)`. If the innermost call does not start with a path, the name has to do. */
function pathIn(name: string): string {
  const first = name.endsWith(')') ? FIRST_ARGUMENT.exec(name)?.[1]?.trim() : undefined;
  return (first && !NUMBER.test(first) ? first : name).split(';', 1)[0]!;
}

/** The nodes and tags of a series, joined with dots. Negative nodes count from the end, and what it lacks is empty. */
export function keyOf(series: TimeSeries, nodesOrTags: readonly (number | string)[]): string {
  const nodes = pathIn(series.name).split('.');
  const parts = nodesOrTags.map((wanted) =>
    typeof wanted === 'number' ? (nodes.at(wanted) ?? '') : tagOf(series, wanted),
  );
  checkGrowth(
    series.name.length + tagOf(series, 'name').length,
    parts.reduce((sum, { length }) => sum + length, 0),
  );
  return parts.join('.');
}

/** In the order in which the keys first appear. */
export function* groupedBy(
  all: readonly TimeSeries[],
  keyFor: (series: TimeSeries) => string,
): Task<Map<string, TimeSeries[]>> {
  const keyed = yield* eachSeries(all, (series) => ({ key: keyFor(series), series }));
  const groups = groupBy(keyed, ({ key }) => key);
  return new Map(Array.from(groups, ([key, members]) => [key, members.map(({ series }) => series)]));
}
