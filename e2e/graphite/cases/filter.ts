/** Gaps, negative values, ties, a series with no values, and three steps. */
const ALL = 'lab.{web,db,mixed}*.*.*';

const FILTERS = [
  ...['=', '!=', '>', '>=', '<', '<='].map((operator) => `filterSeries(${ALL}, "min", "${operator}", 0)`),
  `filterSeries(${ALL}, "count", ">", 110)`,
  ...['average', 'current', 'maximum', 'minimum'].flatMap((figure) => [
    `${figure}Above(${ALL}, 0)`,
    `${figure}Above(${ALL}, 40.5)`,
    `${figure}Below(${ALL}, 0)`,
    `${figure}Below(${ALL}, 40.5)`,
  ]),
  `grep(${ALL}, "web\\d\\.cpu")`,
  `exclude(${ALL}, "^lab.web1|s$")`,
  ...[3, 100, -2].map((n) => `limit(${ALL}, ${n})`),
  `removeEmptySeries(${ALL})`,
  `removeEmptySeries(${ALL}, 0.9)`,
  'unique(lab.web2.cpu.*, lab.none, lab.*.cpu.user, lab.web1.cpu.user)',
  'useSeriesAbove(lab.web1.cpu.user, 10, "user", "system")',
  'useSeriesAbove(lab.{web1,mixed}.{cpu,load}.{user,medium}, 10, "(?P<host>\\w+)\\.(cpu|load)\\.\\w+$", "\\g<host>.\\2.s*")',
  'sumSeries(grep(maximumAbove(lab.web*.cpu.*, 10), "user"))',
];

const EXTREMES = [
  ...['highest', 'highestAverage', 'highestCurrent', 'highestMax', 'mostDeviant']
    .concat('lowest', 'lowestAverage', 'lowestCurrent')
    .flatMap((name) => [`${name}(${ALL}, 3)`, `${name}(${ALL}, 100)`]),
  `highest(${ALL})`,
  `highest(${ALL}, 5, "count")`,
  `lowest(${ALL}, 5, "count")`,
  `lowest(${ALL}, n=4, func="median")`,
  'sumSeries(highestMax(lab.web*.cpu.*, 2))',
  ...[25, 50, 70, 100].map((n) => `averageOutsidePercentile(lab.{web,mixed}*.*.*, ${n})`),
  ...[10, 50, 90].map((n) => `removeBetweenPercentile(movingAverage(lab.web*.cpu.*, 60), ${n})`),
];

const REMOVALS = [
  'removeAboveValue',
  'removeBelowValue',
  'removeAbovePercentile',
  'removeBelowPercentile',
].flatMap((name) => [
  `${name}(${ALL}, 1)`,
  `${name}(${ALL}, 62.5)`,
  `sumSeries(${name}(lab.web*.cpu.user, 50))`,
]);

const SORTS = [
  ...['sortBy', 'sortByName', 'sortByTotal', 'sortByMaxima', 'sortByMinima'].map((name) => `${name}(${ALL})`),
  `sortBy(${ALL}, "count")`,
  `sortBy(${ALL}, "count", true)`,
  `sortBy(${ALL}, "multiply", reverse=true)`,
  `sortByName(sortByTotal(${ALL}), true)`,
  `sortByName(${ALL}, true, true)`,
  `sortByName(${ALL}, reverse=true)`,
  'sumSeries(sortByMaxima(lab.web*.cpu.*))',
];

export const TARGETS = [...FILTERS, ...EXTREMES, ...REMOVALS, ...SORTS];
