import { TAGGED } from './combine';

const SUBSTITUTIONS = [
  String.raw`"(^.*$)", "\1 A"`,
  String.raw`"^.*web(\d+).*\.(\w+)$", "\2 of \1"`,
  String.raw`"(?P<host>web\d+)", "[\g<host>|\g<1>0|\g<0>]"`,
  String.raw`"(.*)", "<\1>"`,
  String.raw`"\d*", "-"`,
  String.raw`"(user)|(system)", "\1/\2"`,
  String.raw`"\.", "\\\t\.\101\0$1$&"`,
  '"(?i)CPU", "größe"',
  '"absent", "x"',
  '"", "_"',
];
const FORMATS = ['%d MHz', '%.2f%%', '%s', '%g', '%.3g', '%e', '%.0f', '%+08.1f', '%-6i|', '%5.3d', '%.1E'];
const WRAPPED = [
  'asPercent(lab.*.cpu.user, 0.5)',
  'sumSeries(lab.web{1,2}.cpu.user, lab.db1.net.bytes)',
  'divideSeries(sumSeries(lab.*.cpu.user), maxSeries(lab.*.cpu.system))',
  'legendValue(lab.web1.cpu.*, "max")',
];
const LARGE = 'group(lab.db1.net.*, lab.web10.cpu.*, multiplySeries(lab.db1.net.bytes, lab.web*.cpu.user))';

export const TARGETS = [
  'alias(lab.*.cpu.user, "Users, $1 \\1")',
  'alias(lab.mixed.load.*, newName="")',
  ...SUBSTITUTIONS.map((args) => `aliasSub(lab.*.cpu.*, ${args})`),
  String.raw`aliasSub(sumSeries(lab.mixed.load.*), "(^.*$)", "\1 A")`,
  ...FORMATS.map((format) => `aliasQuery(lab.*.cpu.system, "system", "user", "${format}")`),
  String.raw`aliasQuery(lab.*.cpu.user, "(.*)\.user", "sumSeries(\1.*)", "%.1f in all")`,

  ...['1', '-1', '3, 1', '1, 9, -9', '"name"', '"absent", 0', '"constructor", "1", 2'].map(
    (nodes) => `aliasByNode(lab.*.cpu.*, ${nodes})`,
  ),
  'aliasByNode(alias(lab.web1.cpu.user, "a.b;dc=east.1"), -1)',
  'aliasByNode(asPercent(alias(lab.web1.cpu.user, "1.5"), 2), 0)',
  `aliasByTags(${TAGGED}, "aggregatedBy", 1, "name")`,
  'aliasByMetric(lab.*.*.*)',
  ...['', ', 1', ', 1, 3', ', -2', ', 0, -1', ', stop=2', ', 7'].map(
    (range) => `substr(lab.*.cpu.user${range})`,
  ),
  ...WRAPPED.flatMap((inner) => [
    `aliasByNode(${inner}, 1, -1)`,
    `aliasByMetric(${inner})`,
    `substr(${inner}, 1)`,
  ]),

  `legendValue(${LARGE}, "avg", "total", "min", "max", "last")`,
  'legendValue(lab.db1.net.*, "count", "median", "range", "diff", "avg_zero", "multiply", "unknown")',
  `legendValue(${LARGE}, "avg", "count", "min", "unknown", "si")`,
  `legendValue(${LARGE}, "current", "sum", "binary")`,
  'legendValue(lab.mixed.load.*, "si")',
  ...['', ', "si"', ', "binary"', ', "si", "B"', ', units="req/s"', ', "", "B"', ', "sec"', ', "msec"'].map(
    (options) => `cactiStyle(${LARGE}${options})`,
  ),
  'cactiStyle(lab.*.cpu.*)',
];

export const WITHOUT_SERIES = [
  'alias(lab.nothing, "a")',
  'aliasSub(lab.nothing, "a", "b")',
  'aliasQuery(lab.nothing, "a", "b", "%d")',
  'aliasByNode(lab.nothing, 1)',
  'aliasByTags(lab.nothing, "name")',
  'aliasByMetric(lab.nothing)',
  'substr(lab.nothing)',
  'legendValue(lab.nothing, "avg")',
  'cactiStyle(lab.nothing)',
];
