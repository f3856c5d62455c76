import type { Task } from '@metricat/base';
import { aggregation, type Aggregation, aggregationNamed, aggregationOrOldName } from '../aggregations';
import { aggregated } from '../combination';
import { ArgumentError } from '../errors';
import type { Context } from '../language/context';
import { define, type Family } from '../language/declaration';
import {
  node,
  nodeOrTag,
  optional,
  type Parameter,
  parameter,
  seriesList,
  several,
  string,
} from '../language/parameters';
import { evaluateAll } from '../made-up-targets';
import { groupedBy, keyOf, reserveNames, tagOf } from '../names';
import type { TimeSeries } from '../time-series';

type Keyed = Map<string, TimeSeries[]>;

/** The name of an aggregation, or of a function that takes one list. */
const callback: Parameter<string> = {
  ...string,
  description: {
    type: 'aggOrSeriesFunc',
    required: true,
    options: [
      ...(aggregation.description.options ?? []),
      ...['average', 'count', 'diff', 'max', 'min', 'multiply', 'pow', 'rangeOf', 'stddev', 'sum'].map(
        (func) => `${func}Series`,
      ),
    ],
  },
};

/** The callbacks that name a function which is not just the aggregation of that name. */
const UNLIKE_THEIR_AGGREGATION = new Set(['avg', 'countSeries', 'multiplySeries']);

function* aggregateEach(groups: Keyed, func: Aggregation, context: Context): Task<TimeSeries[]> {
  const results: TimeSeries[] = [];
  for (const [name, group] of groups) results.push({ ...(yield* aggregated(group, func, context)), name });
  return results;
}

/** The first series, if any, that a function gives, under this name. */
async function resultOf(
  func: string,
  args: TimeSeries[][],
  name: string,
  context: Context,
): Promise<TimeSeries[]> {
  const results = await context.call(func, args).catch((error: unknown) => {
    throw error instanceof ArgumentError ? new ArgumentError(`${func}: ${error.message}`) : error;
  });
  return results.slice(0, 1).map((series) => ({ ...series, name }));
}

/** A series for each group, named by its key. */
async function combineEach(groups: Keyed, func: string, context: Context): Promise<TimeSeries[]> {
  const known = UNLIKE_THEIR_AGGREGATION.has(func)
    ? undefined
    : aggregationNamed(func.replace(/Series$/, ''));
  if (known) return context.run(aggregateEach(groups, known, context));
  const results: TimeSeries[] = [];
  for (const [name, group] of groups) results.push(...(await resultOf(func, [group], name, context)));
  return results;
}

async function groupByNodes(all: TimeSeries[], func: string, nodes: (number | string)[], context: Context) {
  return combineEach(await context.run(groupedBy(all, (series) => keyOf(series, nodes))), func, context);
}

function* withWildcards(
  all: TimeSeries[],
  func: Aggregation,
  positions: number[],
  context: Context,
): Task<TimeSeries[]> {
  const leftOut = new Set(positions);
  const groups = yield* groupedBy(all, ({ name }) =>
    name
      .split('.')
      .filter((_, position) => !leftOut.has(position))
      .join('.'),
  );
  return yield* aggregateEach(groups, func, context);
}

const wildcardsFor = (func: Aggregation, figure: string) =>
  define(
    `Takes the nodes at these positions out of the names, and gives the ${figure} of the series whose names are then the same.`,
    { seriesList, position: several(node, 0) },
    ({ seriesList, position }, context) => withWildcards(seriesList, func, position, context),
  );

const groupByTags = define(
  'Combines the series that agree on these tags. Each result has only those tags, and is named by them.',
  { seriesList, callback, tags: several({ ...string, description: { type: 'tag', required: true } }) },
  async ({ seriesList, callback, tags }, context) => {
    const keepsName =
      tags.includes('name') || new Set(seriesList.map((series) => tagOf(series, 'name'))).size === 1;
    const others = [...new Set(tags)].filter((tag) => tag !== 'name');
    const tagsByKey = new Map<string, TimeSeries['tags']>();
    const keyFor = (series: TimeSeries) => {
      const name = keepsName ? tagOf(series, 'name') : callback;
      const pairs = others.map((tag) => [tag, tagOf(series, tag)] as const);
      const key = [name, ...pairs.map((pair) => pair.join('=')).sort()].join(';');
      tagsByKey.set(key, { ...Object.fromEntries(pairs.filter(([, value]) => value !== '')), name });
      return key;
    };
    const results = await combineEach(await context.run(groupedBy(seriesList, keyFor)), callback, context);
    return results.map((series) => ({
      ...series,
      pathExpression: series.name,
      tags: tagsByKey.get(series.name)!,
    }));
  },
);

const mapSeries = define(
  'Sorts series into groups that share these nodes or tags, for reduceSeries.',
  { seriesList, mapNodes: several(nodeOrTag) },
  function* ({ seriesList, mapNodes }) {
    return { groups: [...(yield* groupedBy(seriesList, (series) => keyOf(series, mapNodes))).values()] };
  },
);

const groupsOfSeries = parameter('seriesLists', 'the result of mapSeries', (value) => {
  if (value === null || typeof value !== 'object') return undefined;
  return Array.isArray(value) ? value : value.groups.flat();
});

const reduceSeries = define(
  'Calls a function for each set of series whose names agree up to reduceNode. Its arguments are the series that have each of the matchers as that node.',
  { seriesLists: groupsOfSeries, reduceFunction: string, reduceNode: node, reduceMatchers: several(string) },
  async ({ seriesLists, reduceFunction, reduceNode, reduceMatchers }, context) => {
    const matcherOf = ({ name }: TimeSeries) => name.split('.').at(reduceNode);
    const matchers = new Set<string | undefined>(reduceMatchers);
    const matching = seriesLists.filter((series) => matchers.has(matcherOf(series)));
    const prefixOf = ({ name }: TimeSeries) => name.split('.').slice(0, reduceNode).join('.');
    const results: TimeSeries[] = [];
    for (const [prefix, group] of await context.run(groupedBy(matching, prefixOf))) {
      const byMatcher = new Map(group.map((series) => [matcherOf(series), [series]]));
      if (byMatcher.size < matchers.size) continue;
      const args = reduceMatchers.map((matcher) => byMatcher.get(matcher)!);
      results.push(...(await resultOf(reduceFunction, args, `${prefix}.reduce.${reduceFunction}`, context)));
    }
    return results;
  },
);

const applyByNode = define(
  'Evaluates a target for each distinct start of the names, up to and with the node nodeNum. A % in the target, or in newName, stands for that start.',
  { seriesList, nodeNum: node, templateFunction: string, newName: optional(string) },
  async ({ seriesList, nodeNum, templateFunction, newName }, context) => {
    const prefixOf = ({ name }: TimeSeries) =>
      name
        .split('.')
        .slice(0, nodeNum + 1)
        .join('.');
    const prefixes = [...(await context.run(groupedBy(seriesList, prefixOf))).keys()].sort();
    const filled = (template: string, prefix: string) => {
      const pieces = template.split('%');
      reserveNames(context, pieces.length * prefix.length);
      return pieces.join(prefix);
    };
    const results = await evaluateAll(
      prefixes.map((prefix) => filled(templateFunction, prefix)),
      context,
    );
    return prefixes.flatMap((prefix, position) => {
      const name = newName ? filled(newName, prefix) : undefined;
      return results[position]!.map((series) => ({
        ...series,
        name: name ?? series.name,
        pathExpression: prefix,
      }));
    });
  },
);

/** Functions that sort series into groups by their names or tags, and work on each group. */
export const grouping: Family = {
  group: 'Combine',
  functions: {
    aggregateWithWildcards: define(
      'Takes the nodes at these positions out of the names, and aggregates the series whose names are then the same.',
      { seriesList, func: aggregationOrOldName, position: several(node, 0) },
      ({ seriesList, func, position }, context) => withWildcards(seriesList, func, position, context),
    ),
    applyByNode,
    averageSeriesWithWildcards: wildcardsFor('average', 'mean'),
    groupByNode: define(
      'Combines the series that share a node or tag, and names each result by it.',
      { seriesList, nodeNum: nodeOrTag, callback: optional(callback, 'average') },
      ({ seriesList, nodeNum, callback }, context) => groupByNodes(seriesList, callback, [nodeNum], context),
    ),
    groupByNodes: define(
      'Combines the series that share all these nodes or tags, and names each result by them.',
      { seriesList, callback, nodes: several(nodeOrTag, 0) },
      ({ seriesList, callback, nodes }, context) => groupByNodes(seriesList, callback, nodes, context),
    ),
    groupByTags,
    map: mapSeries,
    mapSeries,
    multiplySeriesWithWildcards: wildcardsFor('multiply', 'product'),
    reduce: reduceSeries,
    reduceSeries,
    sumSeriesWithWildcards: wildcardsFor('sum', 'sum'),
  },
};
