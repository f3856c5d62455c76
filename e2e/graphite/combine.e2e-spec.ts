import { describe, expect, it } from 'vitest';
import * as alias from './cases/alias';
import * as combine from './cases/combine';
import { useDifferential } from './support/differential';

const { expectSame, ours, theirs } = useDifferential();

const valuesOf = ({ datapoints }) => datapoints.map(([value]) => value);
const hasValues = (all) => all.flatMap(valuesOf).some((value) => value !== null);
const namesOf = async (target) => (await ours(target)).map((series) => series.target);
const pointsOf = (all) =>
  all.map(({ datapoints }) => datapoints.map(([value, time]) => [value?.toPrecision(9), time]));

describe('as graphite-web', () => {
  it.each([...combine.TARGETS, ...alias.TARGETS])('%s', async (target) => {
    expect(hasValues(await expectSame(target))).toBe(true);
    // A sum is named after the path expressions of its series.
    await expectSame(`sumSeries(${target})`);
  });

  it.each(combine.WITHOUT_VALUES)('%s has only gaps', async (target) => {
    const all = await expectSame(target);
    expect([all.length > 0, hasValues(all)]).toEqual([true, false]);
  });

  it.each([...combine.WITHOUT_SERIES, ...alias.WITHOUT_SERIES])('%s gives no series', async (target) => {
    expect(await expectSame(target)).toEqual([]);
  });

  it.each([
    'sumSeries(lab.*.cpu.*)',
    'sumSeries(lab.mixed.load.*)',
    'groupByNode(lab.*.cpu.*, 3, "max")',
    'asPercent(lab.*.cpu.*)',
    'percentileOfSeries(lab.*.cpu.*, 50)',
    'weightedAverage(lab.*.cpu.user, lab.*.cpu.system, 1)',
  ])("%s with the request's xFilesFactor", async (target) => {
    expect(hasValues(await expectSame(target, { xFilesFactor: 0.8 }))).toBe(true);
  });
});

describe('where graphite-web is wrong or fails', () => {
  it.each([
    ['percentileOfSeries(lab.*.cpu.*, 99, true)', 'maxSeries(lab.*.cpu.*)'],
    ['percentileOfSeries(lab.*.cpu.*, 250)', 'maxSeries(lab.*.cpu.*)'],
    ['asPercent(lab.mixed.load.*, 8)', 'scale(lab.mixed.load.*, 12.5)'],
    ['asPercent(lab.web1.cpu.user, "8")', 'scale(lab.web1.cpu.user, 12.5)'],
    [
      'asPercent(lab.web{1,2}.cpu.user, lab.mixed.load.slow)',
      'scale(divideSeries(lab.web{1,2}.cpu.user, lab.mixed.load.slow), 100)',
    ],
    ['asPercent(lab.web1.cpu.*, lab.nothing)', 'divideSeries(lab.web1.cpu.*, lab.nothing)'],
    [
      'weightedAverage(lab.mixed.load.fast, lab.mixed.load.medium, 1)',
      'divideSeries(multiplySeries(lab.mixed.load.{fast,medium}), lab.mixed.load.medium)',
    ],
    ['applyByNode(lab.web1.cpu.user, 0, "%.mixed.load.slow")', 'lab.mixed.load.slow'],
    [
      'reduceSeries(mapSeries(group(lab.web1.cpu.user, lab.web2.cpu.*), 1), "diffSeries", 3, "system", "user")',
      'diffSeries(lab.web2.cpu.system, lab.web2.cpu.user)',
    ],
    ['reduceSeries(lab.web2.cpu.*, "sumSeries", 3, "system", "user")', 'sumSeries(lab.web2.cpu.*)'],
    ['mapSeries(lab.*.cpu.*, 3)', 'group(lab.*.cpu.system, lab.*.cpu.user)'],
  ])('%s has the points of %s', async (target, equivalent) => {
    const expected = pointsOf(await theirs(equivalent));
    expect(expected).not.toEqual([]);
    expect(pointsOf(await ours(target))).toEqual(expected);
  });

  it.each([
    [
      'asPercent(lab.web1.cpu.user, lab.web2.cpu.user, 1)',
      ['asPercent(lab.web1.cpu.user,MISSING)', 'asPercent(MISSING,lab.web2.cpu.user)'],
    ],
    ['aliasByNode(asPercent(alias(lab.web1.cpu.user, "my host.cpu"), 2), 0)', ['my host']],
    ['aliasByNode(alias(lab.web1.cpu.user, ""), 0)', ['']],
    ['aliasQuery(lab.web1.cpu.user, "user", "system", "plain")', ['plain']],
    ['legendValue(lab.web1.cpu.user)', ['lab.web1.cpu.user']],
    ['sumSeriesLists(lab.web1.cpu.user, lab.nothing)', []],
  ])('%s gives %j', async (target, names) => {
    expect(await namesOf(target)).toEqual(names);
  });

  it('groups the series that lack a tag together', async () => {
    const [series, ...others] = await ours('groupByTags(lab.web1.cpu.*, "sum", "__proto__")');
    expect([series.target, series.tags, others]).toEqual(['sum;__proto__=', { name: 'sum' }, []]);
    expect(pointsOf([series])).toEqual(pointsOf(await theirs('sumSeries(lab.web1.cpu.*)')));
  });
});

const doubled = (times) => `lab.web1.cpu.user${String.raw`|aliasSub("^.*$", "\g<0>\g<0>")`.repeat(times)}`;

it.each([
  ['aggregate(lab.*.cpu.*, "mode")', 'aggregate: func must be one of average,'],
  ['sumSeriesLists(lab.*.cpu.*, lab.web1.cpu.*)', 'must be equally long, but have 6 and 2 series'],
  ['weightedAverage(lab.*.cpu.*, lab.web1.cpu.*, 1)', 'must be equally long'],
  ['divideSeries(lab.web1.cpu.user, lab.*.cpu.user)', 'divisorSeries must be one series, but is 3'],
  ['asPercent(lab.*.cpu.user, lab.web1.cpu.*)', 'total must be one series, or 3 like seriesList, but is 2'],
  ['asPercent(lab.*.cpu.user, 5, 1)', 'with nodes, total must be None'],
  ['percentileOfSeries(lab.*.cpu.user, 0)', 'n must be more than 0'],
  ['groupByNode(lab.*.cpu.user, 1, "toString")', 'groupByNode: toString: there is no such function'],
  ['groupByNode(lab.*.cpu.user, 1, "alias")', 'groupByNode: alias: newName is required'],
  ['applyByNode(lab.*.cpu.user, 1, "sumSeries(%")', 'of: sumSeries(lab.web1'],
  ['aliasSub(lab.*.cpu.user, "(?=a)", "")', 'aliasSub: RE2 has no look-ahead'],
  [
    String.raw`aliasSub(lab.*.cpu.user, "(a)", "\2")`,
    String.raw`replace has \2, but search has no such group`,
  ],
  [String.raw`aliasSub(lab.*.cpu.user, "a", "\g<host>")`, 'search has no such group'],
  [String.raw`aliasSub(lab.*.cpu.user, "a", "\d")`, 'no known escape'],
  [doubled(40), 'it would make a name of more than 4096 characters'],
  [`aliasByNode(lab.web1.cpu.user${', 1'.repeat(2000)})`, 'it would make a name of more than'],
  ['aliasQuery(lab.web1.cpu.user, "user", "idle", "%d")', 'the query lab.web1.cpu.idle finds no series'],
  ['aliasQuery(lab.db1.net.bytes, "bytes", "silent", "%d")', 'the query lab.db1.net.silent finds no value'],
  ['aliasQuery(lab.web1.cpu.user, "a", "a", "%999999999d")', 'a % must begin a format'],
])('refuses %s', async (target, message) => {
  await expect(ours(target)).rejects.toThrow(message);
});
