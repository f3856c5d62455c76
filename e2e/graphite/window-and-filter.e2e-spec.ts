import { describe, expect, it } from 'vitest';
import { TARGETS as FILTERS } from './cases/filter';
import { TARGETS as WINDOWS } from './cases/window';
import { useDifferential } from './support/differential';
import { FROM, NOW, UNTIL } from './support/whisper-data';

const { expectSame, ours, theirs } = useDifferential();

const TARGETS = [...WINDOWS, ...FILTERS];
const namesOf = (all) => all.map(({ target }) => target);
const valuesOf = (all) => all.flatMap(({ datapoints }) => datapoints.map(([value]) => value));
const pointsOf = (all) => all.map(({ datapoints }) => datapoints);

it.each(TARGETS)('%s gives what graphite-web gives', async (target) => {
  expect(valuesOf(await expectSame(target)).some((value) => value !== null)).toBe(true);
});

it('gives no series for none', async () => {
  for (const target of TARGETS)
    expect(await ours(target.replace(/lab(\.(\{.*?\}|[\w*])+)+/g, 'lab.none')), target).toEqual([]);
});

it('takes the xFilesFactor of a window from the request', async () => {
  const target = 'movingSum(lab.web2.cpu.user, 5)';
  expect(await expectSame(target, { xFilesFactor: 0.9 })).not.toEqual(await ours(target));
});

it.each([`"${FROM - 7200}"`, `"${FROM - 7200}", "${FROM}"`, `endSourceAt="${UNTIL - 1800}"`])(
  'fits a line to the period %s',
  async (period) => {
    expect(await expectSame(`linearRegression(lab.{web2,mixed}.*.*, ${period})`)).toHaveLength(5);
  },
);

describe('where graphite-web is wrong or fails', () => {
  it.each(['movingAverage', 'exponentialMovingAverage'])(
    '%s keeps mixed steps at their times',
    async (name) => {
      const alone = ['fast', 'medium', 'slow'].map((leaf) => theirs(`${name}(lab.mixed.load.${leaf}, 4)`));
      const [own, expected] = [await ours(`${name}(lab.mixed.load.*, 4)`), (await Promise.all(alone)).flat()];
      const near = (points) =>
        points.map(([value, time]) => [value === null ? null : expect.closeTo(value, 8), time]);
      expect(pointsOf(own)).toEqual(pointsOf(expected).map(near));
    },
  );

  it('gives a confidence area for each of several series', async () => {
    const areas = await ours('holtWintersConfidenceArea(lab.web[12].cpu.user, 3, "6h")');
    expect(namesOf(areas)).toEqual(
      [1, 1, 2, 2].map((n) => `holtWintersConfidenceArea(lab.web${n}.cpu.user)`),
    );
    const bands = await theirs('holtWintersConfidenceBands(lab.web[12].cpu.user, 3, "6h")');
    expect(valuesOf(areas)).toEqual(valuesOf(bands).map((value) => value && expect.closeTo(value, 8)));
  });

  it('forecasts with a season of one step or less', async () => {
    const [first, second] = valuesOf(await theirs('lab.web1.cpu.user'));
    const forecast = valuesOf(await ours('holtWintersForecast(lab.web1.cpu.user, "0s", "1s")'));
    const rise = 0.1 * (second - first);
    const third = first + rise + 0.0035 * rise + 0.1 * (second - first - rise);
    expect(forecast.slice(0, 3)).toEqual([first, first, third].map((value) => expect.closeTo(value, 8)));
  });

  it('counts the times of a regression from the request, in any zone', async () => {
    const own = await ours('linearRegression(lab.web1.cpu.user, "-5h")', { tz: 'Asia/Tokyo' });
    expect(own).toEqual(await expectSame(`linearRegression(lab.web1.cpu.user, "${NOW - 5 * 3600}")`));
  });

  it('takes the lowest value for percentile 0, and the highest beyond 100', async () => {
    for (const [n, func] of [
      [0, 'min'],
      [150, 'max'],
    ])
      expect(pointsOf(await ours(`nPercentile(lab.web10.cpu.user, ${n})`))).toEqual(
        pointsOf(await theirs(`aggregateLine(lab.web10.cpu.user, "${func}", true)`)),
      );
  });

  it('leaves gaps out of the comparisons of filters', async () => {
    expect(await ours('useSeriesAbove(lab.{web,db}*.*.{user,silent}, 200, "user", "system")')).toEqual(
      await ours('lab.web2.cpu.system'),
    );
    expect(namesOf(await ours('averageOutsidePercentile(lab.db1.net.*, 90)'))).toEqual([
      'lab.db1.net.bytes',
      'lab.db1.net.errors',
    ]);
    const outermost = await ours('removeBetweenPercentile(lab.{db1,mixed}.*.{errors,silent,slow}, 90)');
    expect(namesOf(outermost)).toEqual(['lab.db1.net.errors', 'lab.mixed.load.slow']);
  });
});

it.each([
  ['movingAverage(lab.web1.cpu.user, 0)', 'windowSize must be above 0'],
  ['movingMedian(lab.web1.cpu.user, -3)', 'windowSize must be above 0'],
  ['exponentialMovingAverage(lab.web1.cpu.user, "0min")', 'windowSize must be above 0'],
  ['movingSum(lab.web1.cpu.user, 1000000000000)', 'before 1970'],
  ['stdev(lab.web1.cpu.user, 0)', 'points must be above 0'],
  ['holtWintersForecast(lab.web1.cpu.user, "-1d")', 'bootstrapInterval must not be negative'],
  ['holtWintersAberration(lab.web1.cpu.user, seasonality="0d")', 'seasonality must be above 0'],
  ['linearRegression(lab.web1.cpu.user, "-1h", "-2h")', 'startSourceAt must be before endSourceAt'],
  ['filterSeries(lab.web1.cpu.user, "max", "constructor", 1)', 'operator must be one of'],
  ['grep(lab.web1.cpu.user, "(")', 'grep: '],
  ['useSeriesAbove(lab.web1.cpu.user, 1, "user", "\\1")', 'no such group'],
])('refuses %s', async (target, message) => {
  await expect(ours(target)).rejects.toThrow(message);
});
