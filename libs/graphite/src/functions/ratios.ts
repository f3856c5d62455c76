import type { Task } from '@metricat/base';
import { percentage, quotient, type Statistic, STATISTICS } from '@metricat/series';
import { aggregated, combined, nameOver, paired, pathExpressionsOf } from '../combination';
import { ArgumentError } from '../errors';
import type { Context } from '../language/context';
import { define, eachSeries, type Family } from '../language/declaration';
import { float, nodeOrTag, optional, type Parameter, seriesList, several } from '../language/parameters';
import { groupedBy, keyOf } from '../names';
import { floatForm } from '../python-numbers';
import { type TimeSeries, timeSeries } from '../time-series';

type Pair = [TimeSeries, TimeSeries];

const RATIOS = {
  asPercent: (row) => percentage(row[0]!, row[1]!),
  divideSeries: (row) => quotient(row[0]!, row[1]!),
} satisfies Record<string, Statistic>;

function* ratiosOf(func: keyof typeof RATIOS, pairs: Pair[], context: Context): Task<TimeSeries[]> {
  const results: TimeSeries[] = [];
  for (const pair of pairs)
    results.push(yield* combined(`${func}(${pair[0].name},${pair[1].name})`, pair, RATIOS[func], context));
  return results;
}

/** Stands in for the partner that a series lacks. */
const missingFor = (series: TimeSeries): TimeSeries => ({
  ...series,
  name: 'MISSING',
  values: series.values.map(() => NaN),
});

const sumOf = (all: TimeSeries[], context: Context) =>
  combined(nameOver('sumSeries', all), all, STATISTICS.sum, context);

const byName = (all: TimeSeries[]) =>
  all.toSorted((a, b) => (a.name < b.name ? -1 : Number(a.name > b.name)));

/** Each part with the total of its group. A total with no parts comes last. */
function* pairedByNodes(
  parts: TimeSeries[],
  totals: TimeSeries[],
  nodes: (number | string)[],
  context: Context,
): Task<Pair[]> {
  const partsByKey = yield* groupedBy(parts, (series) => keyOf(series, nodes));
  const totalByKey = new Map<string, TimeSeries>();
  for (const [key, group] of yield* groupedBy(totals, (series) => keyOf(series, nodes)))
    totalByKey.set(key, group.length === 1 ? group[0]! : yield* sumOf(group, context));
  const pairs: Pair[][] = [];
  for (const [key, group] of partsByKey)
    pairs.push(yield* eachSeries(group, (part): Pair => [part, totalByKey.get(key) ?? missingFor(part)]));
  const unused = [...totalByKey].filter(([key]) => !partsByKey.has(key)).map(([, total]) => total);
  return [...pairs.flat(), ...(yield* eachSeries(unused, (total): Pair => [missingFor(total), total]))];
}

/** Parts of one total keep their own timestamps if they keep their step, as in graphite-web. */
function* percentagesOfOne(parts: TimeSeries[], total: TimeSeries, context: Context): Task<TimeSeries[]> {
  const results = yield* ratiosOf(
    'asPercent',
    parts.map((part) => [part, total]),
    context,
  );
  return results.map((result, position) => {
    const { start, end, step } = parts[position]!;
    if (step !== result.step || start - result.start >= step) return result;
    return { ...result, start, end: Math.min(end, start + result.values.length * step) };
  });
}

function percentagesOfNumber(
  parts: TimeSeries[],
  total: number,
  { text, defaults }: Context,
): Task<TimeSeries[]> {
  // Python tells 100 from 100.0 and 1e2, and the total is the call's last argument.
  const spelled =
    Number.isSafeInteger(total) && !/\d[.e][\d+-]*\s*\)$/i.test(text) ? String(total) : floatForm(total);
  return eachSeries(parts, ({ name, start, end, step, values, isPending }) =>
    timeSeries({
      ...{ start, end, step, isPending, xFilesFactor: defaults.xFilesFactor },
      name: `asPercent(${name},${spelled})`,
      values: values.map((value) => percentage(value, total)),
    }),
  );
}

const seriesOrNumber: Parameter<TimeSeries[] | number> = {
  description: { type: 'any', required: true },
  read: (values, clock) => (Array.isArray(values[0]) ? seriesList : float).read(values, clock),
};

const asPercent = define(
  'Each series as a percentage of a total: their sum, a number, one series, or as many series, paired in order of name. With nodes, each is compared with the total of those that share these nodes.',
  { seriesList, total: optional(seriesOrNumber), nodes: several(nodeOrTag, 0) },
  function* ({ seriesList: parts, total, nodes }, context) {
    if (parts.length === 0) return [];
    if (typeof total === 'number') {
      if (nodes.length > 0) throw new ArgumentError('with nodes, total must be None, a path or a function');
      return yield* percentagesOfNumber(parts, total, context);
    }
    if (nodes.length > 0 || total?.length === 0)
      return yield* ratiosOf(
        'asPercent',
        yield* pairedByNodes(parts, total ?? parts, nodes, context),
        context,
      );
    if (total?.length === parts.length)
      return yield* ratiosOf('asPercent', paired(byName(parts), byName(total)), context);
    if (total && total.length > 1)
      throw new ArgumentError(
        `total must be one series, or ${parts.length} like seriesList, but is ${total.length}`,
      );
    return yield* percentagesOfOne(parts, total?.[0] ?? (yield* sumOf(parts, context)), context);
  },
);

const divideSeries = define(
  'Each series divided by one other. Division by zero makes a gap.',
  { dividendSeriesList: seriesList, divisorSeries: seriesList },
  ({ dividendSeriesList: dividends, divisorSeries: divisors }, context) => {
    const [divisor] = divisors;
    if (divisors.length > 1 && dividends.length > 0)
      throw new ArgumentError(`divisorSeries must be one series, but is ${divisors.length}`);
    if (divisor)
      return ratiosOf(
        'divideSeries',
        dividends.map((dividend) => [dividend, divisor]),
        context,
      );
    return eachSeries(dividends, (dividend) => {
      const name = `divideSeries(${dividend.name},MISSING)`;
      return { ...missingFor(dividend), name, pathExpression: name };
    });
  },
);

const weightedAverage = define(
  'The mean of the series at each step, each counting as much as the weight that has the same nodes or tags.',
  { seriesListAvg: seriesList, seriesListWeight: seriesList, nodes: several(nodeOrTag, 0) },
  function* ({ seriesListAvg, seriesListWeight, nodes }, context) {
    if (paired(seriesListAvg, seriesListWeight).length === 0) return [];
    const weights = yield* groupedBy(seriesListWeight, (series) => keyOf(series, nodes));
    const products: TimeSeries[] = [];
    for (const [key, group] of yield* groupedBy(seriesListAvg, (series) => keyOf(series, nodes))) {
      const pair = [...group.slice(-1), ...(weights.get(key)?.slice(-1) ?? [])];
      if (pair.length === 2) products.push(yield* combined(key, pair, STATISTICS.product, context));
    }
    if (products.length === 0) return [];
    const sums = [
      yield* aggregated(products, 'sum', context),
      yield* aggregated(seriesListWeight, 'sum', context),
    ];
    const paths = [seriesListAvg, seriesListWeight].map((all) => pathExpressionsOf(all).sort().join(','));
    const name = `weightedAverage(${paths.join(', ')}, ${nodes.join(',')})`;
    return [yield* combined(name, sums, RATIOS.divideSeries, context)];
  },
);

/** Functions that divide series by others. */
export const ratios: Family = {
  group: 'Combine',
  functions: {
    asPercent,
    divideSeries,
    divideSeriesLists: define(
      'Each series of the first list, divided by the one at the same position in the second.',
      { dividendSeriesList: seriesList, divisorSeriesList: seriesList },
      ({ dividendSeriesList, divisorSeriesList }, context) =>
        ratiosOf('divideSeries', paired(dividendSeriesList, divisorSeriesList), context),
    ),
    pct: asPercent,
    weightedAverage,
  },
};
