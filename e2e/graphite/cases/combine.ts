const OF_ALL = [
  ...['sum', 'sumSeries', 'avg', 'averageSeries', 'diffSeries', 'maxSeries', 'minSeries', 'multiplySeries'],
  ...['rangeOfSeries', 'stddevSeries', 'countSeries', 'powSeries', 'group'],
];
const AGGREGATIONS = [
  ...['average', 'avg', 'avg_zero', 'count', 'current', 'diff', 'last', 'max', 'median', 'min', 'multiply'],
  ...['range', 'rangeOf', 'stddev', 'sum', 'total', 'sumSeries', 'medianSeries'],
];
const OF_PAIRS = ['sumSeriesLists', 'diffSeriesLists', 'multiplySeriesLists', 'divideSeriesLists'];
const WITH_WILDCARDS = ['sum', 'average', 'multiply'].map((func) => `${func}SeriesWithWildcards`);
const CALLBACKS = [
  'sum',
  'avg',
  'median',
  'sumSeries',
  'countSeries',
  'multiplySeries',
  'powSeries',
  'asPercent',
];

/** Series that differ in their tags `name` and `aggregatedBy`. */
export const TAGGED =
  'group(sumSeries(lab.web1.cpu.user), sumSeries(lab.web2.cpu.user), maxSeries(lab.web1.cpu.user), maxSeries(lab.web10.cpu.*))';

export const TARGETS = [
  ...OF_ALL.flatMap((func) => [
    `${func}(lab.web2.cpu.*)`,
    `${func}(lab.web10.cpu.user)`,
    `${func}(lab.web10.cpu.user, lab.nothing, lab.web{1,2}.cpu.system)`,
    `${func}(lab.mixed.load.slow, lab.web2.cpu.system)`,
  ]),
  'sumSeries(lab.web1.cpu.user, lab.db1.net.*)',
  'sumSeries(lab.mixed.load.*)',
  'sumSeries(lab.mixed.load.{fast,medium})',
  'sumSeries(sumSeries(lab.mixed.load.*), lab.web2.cpu.user)',
  'diffSeries(lab.db1.net.silent, lab.web*.cpu.user)',
  'countSeries(lab.db1.net.silent)',
  'multiplySeries(lab.web1.cpu.user, lab.nothing)',
  'powSeries(lab.web10.cpu.user, lab.db1.net.errors)',
  'powSeries(lab.db1.net.errors, lab.web10.cpu.user)',
  'powSeries(lab.web1.cpu.user, lab.web2.cpu.user)',

  ...AGGREGATIONS.map((func) => `aggregate(lab.web{2,10}.cpu.*, "${func}")`),
  ...['sum', 'average', 'max'].map((func) => `aggregate(lab.*.cpu.*, "${func}", 0.7)`),
  'aggregate(lab.db1.net.*, "avg_zero", xFilesFactor=0.5)',
  'aggregateSeriesLists(lab.*.cpu.user, lab.*.cpu.system, "max")',
  'aggregateSeriesLists(lab.*.cpu.user, lab.*.cpu.system, "sumSeries", 1)',
  ...OF_PAIRS.flatMap((func) => [
    `${func}(lab.*.cpu.user, lab.*.cpu.system)`,
    `${func}(lab.mixed.load.*, lab.db1.net.*)`,
  ]),

  ...[0.1, 30, 50, 100].map((n) => `percentileOfSeries(lab.*.cpu.*, ${n})`),
  ...[5, 33.3, 50, 85].map((n) => `percentileOfSeries(lab.*.cpu.*, ${n}, true)`),
  'percentileOfSeries(lab.mixed.load.*, 50, interpolate=true)',

  'asPercent(lab.*.cpu.*)',
  'pct(lab.db1.net.*)',
  ...['1500', '1500.0', '1e3', '-0.25', 'total=8', 'None'].map(
    (total) => `asPercent(lab.web10.cpu.*, ${total})`,
  ),
  'asPercent(lab.*.cpu.user, lab.web2.cpu.system)',
  'asPercent(lab.web1.cpu.user, lab.mixed.load.slow)',
  'asPercent(lab.*.cpu.user, lab.mixed.load.fast)',
  'asPercent(group(lab.web2.cpu.user, lab.web1.cpu.user), lab.web{1,2}.cpu.system)',
  'asPercent(lab.*.cpu.user, lab.mixed.load.*)',
  'asPercent(lab.*.cpu.*, None, 1)',
  'asPercent(lab.*.cpu.*, None, 1, -1)',
  'asPercent(lab.web{1,2}.cpu.user, lab.web{1,10}.cpu.*, 1)',
  'divideSeries(lab.*.cpu.user, lab.web2.cpu.system)',
  'divideSeries(lab.mixed.load.*, lab.web10.cpu.user)',
  'divideSeries(lab.web1.cpu.user, lab.mixed.load.slow)',
  'weightedAverage(lab.*.cpu.user, lab.*.cpu.system, 1)',
  'weightedAverage(group(lab.web2.cpu.user, lab.web1.cpu.user), lab.web{1,10}.cpu.system, 1, 2)',
  'weightedAverage(lab.*.cpu.user, lab.*.cpu.system)',
  'weightedAverage(lab.web1.cpu.*, lab.web1.cpu.*, "name")',

  ...WITH_WILDCARDS.flatMap((func) => [`${func}(lab.*.cpu.*, 1)`, `${func}(lab.*.*.*, 0, 3)`]),
  'sumSeriesWithWildcards(lab.*.cpu.*)',
  'sumSeriesWithWildcards(lab.*.cpu.*, -1, 9)',
  'aggregateWithWildcards(lab.*.*.*, "median", 1, 3)',
  ...CALLBACKS.map((func) => `groupByNode(lab.{web*,db1}.*.*, 1, "${func}")`),
  'groupByNode(lab.*.*.*, 2)',
  'groupByNode(lab.*.cpu.*, -1, callback="max")',
  'groupByNode(lab.*.cpu.*, "name", "multiplySeries")',
  'groupByNode(asPercent(lab.*.cpu.*, 7), 3, "sum")',
  'groupByNodes(lab.*.*.*, "sum", 2, 0)',
  'groupByNodes(lab.*.cpu.*, "range", 3, 7, "absent")',
  'groupByNodes(lab.*.cpu.*, "max")',
  `groupByTags(${TAGGED}, "sum", "aggregatedBy")`,
  `groupByTags(${TAGGED}, "averageSeries", "name")`,
  `groupByTags(${TAGGED}, "countSeries", "name", "aggregatedBy")`,
  'groupByTags(group(sum(lab.web2.cpu.user), avg(lab.web2.cpu.user)), "max", "aggregatedBy")',

  'reduceSeries(mapSeries(lab.*.cpu.*, 1), "asPercent", 3, "system", "user")',
  'reduce(map(lab.*.*.*, 1, "name"), "diffSeries", -1, "user", "system")',
  'reduceSeries(mapSeries(lab.*.cpu.*, 3), "sumSeries", 3, "user")',
  'applyByNode(lab.*.cpu.user, 1, "divideSeries(%.cpu.system, sumSeries(%.cpu.*))")',
  'applyByNode(lab.*.cpu.*, 2, "%.*", "$& of % and %")',
  'applyByNode(lab.*.*.*, 1, "sumSeries(%.cpu.*)", newName="%")',
];

/** They give series, but only gaps. */
export const WITHOUT_VALUES = [
  'sumSeries(lab.db1.net.silent)',
  'aggregate(lab.db1.net.silent, "count")',
  'percentileOfSeries(lab.db1.net.silent, 50)',
  'multiplySeries(lab.db1.net.*)',
  'asPercent(lab.web1.cpu.user, 0)',
  'divideSeries(lab.web1.cpu.*, lab.db1.net.errors)',
  'divideSeries(lab.web1.cpu.*, lab.nothing)',
  'sumSeries(divideSeries(lab.web1.cpu.*, lab.nothing))',
];

export const WITHOUT_SERIES = [
  ...[...OF_ALL, 'asPercent'].map((func) => `${func}(lab.nothing)`),
  ...[...OF_PAIRS, 'divideSeries', 'weightedAverage'].map((func) => `${func}(lab.nothing, lab.nothing)`),
  ...[...WITH_WILDCARDS, 'groupByNode', 'percentileOfSeries'].map((func) => `${func}(lab.nothing, 1)`),
  'group()',
  'aggregate(lab.nothing, "sum")',
  'groupByTags(lab.nothing, "sum", "dc")',
  'reduceSeries(mapSeries(lab.nothing, 1), "sumSeries", 3, "user")',
  'applyByNode(lab.nothing, 1, "%.cpu.user")',
  'weightedAverage(lab.web1.cpu.user, lab.web2.cpu.user, 1)',
];
