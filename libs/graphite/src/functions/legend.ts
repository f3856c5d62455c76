import { STATISTICS } from '@metricat/series';
import { aggregation, aggregationNamed, AGGREGATIONS } from '../aggregations';
import { define, eachSeries, type Family } from '../language/declaration';
import { offering, oneOf, optional, seriesList, several, string } from '../language/parameters';
import { reserveNames } from '../names';
import { fixedForm, floatForm } from '../python-numbers';
import type { TimeSeries } from '../time-series';

/** From the largest down. */
type Prefixes = [prefix: string, size: number][];

const powersOf = (base: number, prefixes: string[]): Prefixes =>
  prefixes.map((prefix, position) => [prefix, base ** (prefixes.length - position)]);

const DURATIONS: Prefixes = Object.entries({ Y: 365 * 86_400, M: 30 * 86_400, D: 86_400, H: 3600, m: 60 });

const SYSTEM_NAMES = ['si', 'binary', 'sec', 'msec', 'none', ''] as const;

type System = (typeof SYSTEM_NAMES)[number];

const SYSTEMS: Partial<Record<System, Prefixes>> = {
  si: powersOf(1000, ['P', 'T', 'G', 'M', 'k']),
  binary: powersOf(1024, ['Pi', 'Ti', 'Gi', 'Mi', 'Ki']),
  sec: DURATIONS,
  msec: [...DURATIONS.map(([prefix, size]): Prefixes[number] => [prefix, size * 1000]), ['s', 1000]],
};

/** `1.50k`, or with units, `1.50 kB`. */
function withPrefix(value: number, system: System, units = ''): string {
  const [prefix, size] = SYSTEMS[system]?.find(([, least]) => Math.abs(value) >= least) ?? ['', 1];
  return `${fixedForm(value / size, 2)}${units && ' '}${prefix}${units}`;
}

function figureOf({ values }: TimeSeries, type: string, system?: System): string {
  const func = aggregationNamed(type);
  if (!func) return '(?)';
  const value = AGGREGATIONS[func](values);
  if (Number.isNaN(value)) return 'None';
  if (system) return withPrefix(value, system);
  return func === 'count' ? String(value) : floatForm(value);
}

const legendValue = define(
  'Adds figures such as "avg" or "max" to each name. With "si" or "binary" as the last argument, they get a prefix such as k or Ki.',
  {
    seriesList,
    valuesTypes: several(offering(string, [...(aggregation.description.options ?? []), 'si', 'binary']), 0),
  },
  function* ({ seriesList, valuesTypes }, context) {
    const last = valuesTypes.at(-1);
    const system = last === 'si' || last === 'binary' ? last : undefined;
    let all = seriesList;
    for (const type of system ? valuesTypes.slice(0, -1) : valuesTypes) {
      all = yield* eachSeries(all, (series) => {
        const figure = figureOf(series, type, system);
        const added = system ? type.padEnd(5) + figure.padEnd(10) : ` (${type}: ${figure})`;
        reserveNames(context, added.length);
        return { ...series, name: series.name.padEnd(system ? 20 : 0) + added };
      });
    }
    return all;
  },
);

const CACTI_COLUMNS = Object.entries({ Current: STATISTICS.last, Max: STATISTICS.max, Min: STATISTICS.min });

const longest = (texts: string[]) => texts.reduce((most, { length }) => Math.max(most, length), 0);

const cactiStyle = define(
  'Adds the last, highest and lowest value to each name, in columns. system gives them a prefix such as k or Ki, and units follow that.',
  { seriesList, system: optional(offering(oneOf(SYSTEM_NAMES), ['binary', 'si'])), units: optional(string) },
  function* ({ seriesList, system = 'none', units }, context) {
    const spell = (value: number) => (Number.isNaN(value) ? 'nan' : withPrefix(value, system, units));
    const nameWidth = longest(seriesList.map(({ name }) => name));
    reserveNames(context, seriesList.length * (nameWidth + CACTI_COLUMNS.length * (units?.length ?? 0)));
    let all = seriesList.map((series) => ({ ...series, name: `${series.name.padEnd(nameWidth)} ` }));
    for (const [title, statistic] of CACTI_COLUMNS) {
      const figures = yield* eachSeries(all, ({ values }) => statistic(values));
      // graphite-web measures the whole part of each figure, and one digit for a gap.
      const width = longest(yield* eachSeries(all, (_, n) => spell(Math.trunc(figures[n]!) || 0))) + 3;
      all = yield* eachSeries(all, (series, n) => ({
        ...series,
        name: `${series.name}${title}:${spell(figures[n]!).padEnd(width)} `,
      }));
    }
    return all;
  },
);

/** Functions that add a series' own figures to its name. */
export const legend: Family = {
  group: 'Alias',
  functions: { legendValue, cactiStyle: { ...cactiStyle, group: 'Special' } },
};
