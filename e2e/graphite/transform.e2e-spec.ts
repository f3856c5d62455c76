import { describe, expect, it } from 'vitest';
import { CALLS, CALLS_ON_ONE_STEP, TARGETS } from './cases/transform';
import { useDifferential } from './support/differential';
import { FROM, NOW, UNTIL } from './support/whisper-data';

const { expectSame, ours, theirs } = useDifferential();

const valuesOf = ({ datapoints }) => datapoints.map(([value]) => value);
const pointsOf = async (reply) => (await reply).map(({ datapoints }) => datapoints);
const seconds = (date) => Date.parse(date) / 1000;

describe('as in graphite-web', () => {
  it.each(TARGETS)('%s', async (target) => {
    const values = (await expectSame(target)).flatMap(valuesOf);
    // A delay that is longer than the period leaves only gaps.
    expect(values.some((value) => value !== null)).toBe(!/^delay.*5000/.test(target));
  });

  it.each([...CALLS, ...CALLS_ON_ONE_STEP])('%s can be summed, and takes no series', async (call) => {
    expect(await expectSame(`sumSeries(${call.replace('$', 'lab.web2.cpu.*')})`)).toHaveLength(1);
    expect(await ours(call.replace('$', 'lab.none'))).toEqual([]);
  });

  it.each([
    ...['identity("i")', 'time("t")', 'constantLine(1)', 'threshold(1,"a")', 'areaBetween(lab.web1.cpu.*)'],
    ...[
      'setXFilesFactor(lab.web*.cpu.*,0.9)',
      'consolidateBy(lab.mixed.load.*,"max")',
      'cumulative(lab.mixed.load.*)',
    ],
  ])('the sum of %s', async (target) => {
    expect(await expectSame(`sumSeries(${target})`)).toHaveLength(1);
  });

  it.each([
    ['timeShift(lab.web1.cpu.user,"1d")', { until: NOW + 3600 }],
    ['timeShift(lab.web1.cpu.user,"1d",false)', { until: NOW + 3600 }],
    ['timeStack(lab.web1.cpu.user,"2h",1,3)', { until: NOW + 3600 }],
    ['smartSummarize(lab.web1.cpu.user,"6h","sum","days")', { tz: 'Asia/Kolkata' }],
    ['hitcount(lab.web1.cpu.user,"1h",true)', { tz: 'Asia/Kolkata' }],
    ['summarize(lab.web2.cpu.user,"10min")', { xFilesFactor: 0.7 }],
    ['constantLine(1)', { until: UNTIL + 1 }],
  ])('%s with %o', async (target, parameters) => {
    expect(await expectSame(target, parameters)).not.toEqual([]);
  });
});

describe('where graphite-web is wrong or fails', () => {
  it('delays by no steps', async () => {
    expect(await pointsOf(ours('delay(lab.web2.cpu.user,0)'))).toEqual(
      await pointsOf(theirs('lab.web2.cpu.user')),
    );
  });

  it('follows a counter with gaps through its wraps', async () => {
    const counts = valuesOf((await theirs('lab.db1.net.bytes'))[0]);
    const rises = counts.map((count, n) =>
      count === null || (counts[n - 1] ?? null) === null ? null : (count - counts[n - 1] + 32_768) % 32_768,
    );
    expect(valuesOf((await ours('nonNegativeDerivative(lab.db1.net.bytes,32767)'))[0])).toEqual(rises);
    expect(valuesOf((await ours('perSecond(lab.db1.net.bytes,32767,0)'))[0])).toEqual(
      rises.map((rise) => rise && Number((rise / 60).toFixed(6))),
    );
  });

  it('slices by the times of the points, up to the now of the request', async () => {
    const [points] = await pointsOf(theirs('lab.web1.cpu.user'));
    const within = (from, to) => [
      points.map(([value, time]) => [time >= from && time <= to ? value : null, time]),
    ];
    expect(await pointsOf(ours('timeSlice(lab.web1.cpu.user,"-150min","-2h")'))).toEqual(
      within(NOW - 9000, NOW - 7200),
    );
    expect(await pointsOf(ours('timeSlice(lab.web1.cpu.user,"-2h")'))).toEqual(within(NOW - 7200, NOW));
  });

  it('shifts each series by the same time, whatever its step', async () => {
    const earlier = await pointsOf(theirs('lab.mixed.load.*', { from: FROM - 3600, until: UNTIL - 3600 }));
    expect(await pointsOf(ours('timeShift(lab.mixed.load.*,"1h")'))).toEqual(
      earlier.map((points) => points.map(([value, time]) => [value, time + 3600])),
    );
  });

  it.each([
    ['2024-04-02T10:00Z', '7d', '2024-03-26T11:00Z'],
    ['2024-10-29T11:00Z', '7d', '2024-10-22T10:00Z'],
    ['2024-03-26T11:00Z', '+7d', '2024-04-02T10:00Z'],
    ['2024-06-11T10:00Z', '7d', '2024-06-04T10:00Z'],
    ['2024-03-31T00:30Z', '7d', '2024-03-24T00:30Z'],
  ])("keeps the time of day in the request's zone: %s by %s is %s", async (from, shift, expected) => {
    const period = { from: seconds(from), until: seconds(from) + 3600, tz: 'Europe/Berlin' };
    const [[first]] = await pointsOf(ours(`timeShift(time("t"),"${shift}",alignDst=true)`, period));
    expect(first).toEqual([seconds(expected), seconds(from)]);
  });

  it.each([
    ['months', '2024-03-31T22:00Z'],
    ['years', '2023-12-31T23:00Z'],
  ])('aligns to %s by the clocks of that day', async (unit, expected) => {
    const period = {
      from: seconds('2024-04-10T10:00Z'),
      until: seconds('2024-04-11T10:00Z'),
      tz: 'Europe/Berlin',
    };
    const [[first]] = await pointsOf(ours(`smartSummarize(time("t",3600),"1d","min","${unit}")`, period));
    expect(first).toEqual([seconds(expected), seconds(expected)]);
  });

  it('reads a reference that is given by keyword', async () => {
    expect(
      await pointsOf(ours('transformNull(lab.web2.cpu.user,referenceSeries=lab.web10.cpu.system)')),
    ).toEqual(await pointsOf(theirs('transformNull(lab.web2.cpu.user,0,lab.web10.cpu.system)')));
  });

  it('matches a reference of another step by time', async () => {
    const [[points], [reference]] = await Promise.all(
      ['lab.db1.net.silent', 'lab.mixed.load.slow'].map((path) => pointsOf(theirs(path))),
    );
    const isCovered = (time) =>
      reference.some(([value, start]) => value !== null && time >= start && time < start + 300);
    expect(await pointsOf(ours('transformNull(lab.db1.net.silent,7,lab.mixed.load.slow)'))).toEqual([
      points.map(([, time]) => [isCovered(time) ? 7 : null, time]),
    ]);
  });

  it.each([
    ['exp(constantLine(1000))', [null, null, null]],
    ['scale(constantLine(1e300),1e300)', [null, null, null]],
    ['sigmoid(constantLine(-1000))', [0, 0, 0]],
    ['hitcount(constantLine(2),"3665s")', [7330, 7330]],
  ])('%s gives %j', async (target, values) => {
    expect((await ours(target)).map(valuesOf)).toEqual([values]);
  });

  it('names a vertical line that has no label', async () => {
    expect(await ours('verticalLine("-2h")')).toMatchObject([
      { target: 'verticalLine("-2h")', datapoints: [[1, NOW - 7200]] },
    ]);
  });

  it('has no area between no series', async () => {
    expect(await ours('areaBetween(lab.none)')).toEqual([]);
  });
});

it('walks at random, by at most 0.5 a step', async () => {
  const [[walk], [reference]] = await Promise.all([ours('randomWalk("r")'), theirs('randomWalk("r")')]);
  expect(walk.datapoints.map(([, time]) => time)).toEqual(reference.datapoints.map(([, time]) => time));
  const moves = valuesOf(walk)
    .slice(1)
    .map((value, n) => Math.abs(value - walk.datapoints[n][0]));
  expect(Math.max(...moves)).toBeLessThanOrEqual(0.5);
  expect(new Set(moves).size).toBeGreaterThan(100);
});

it.each([
  ['summarize(lab.web1.cpu.user,"0s")', 'the interval "0s" must be longer than 0'],
  ['smartSummarize(lab.web1.cpu.user,"-1h")', 'the interval "-1h" must be longer than 0'],
  ['smartSummarize(lab.web1.cpu.user,"1h","sum","fortnights")', 'alignTo must be a unit'],
  ['hitcount(lab.web1.cpu.user,"0min")', 'must be longer than 0'],
  ['integralByInterval(lab.web1.cpu.user,"0h")', 'must be longer than 0'],
  ['timeShift(lab.web1.cpu.user,"99999999999999y",true,true)', 'at most 1000 years'],
  ['timeShift(lab.web1.cpu.user,"1h",true,true,alignDST=true)', 'alignDst is given twice'],
  ['timeStack(lab.web1.cpu.user,"1s",0,1000000000)', 'at most 1000 periods'],
  ['timeStack(timeStack(constantLine(1),"1s",0,1000),"1s",0,1000)', 'limits.graphite_points'],
  ['time("t",0)', 'step must be at least 1'],
  ['randomWalk("r",-60)', 'step must be at least 1'],
  ['log(lab.web1.cpu.user,1)', 'base must be above 0, and not 1'],
  ['consolidateBy(lab.web1.cpu.user,"median")', 'consolidationFunc must be one of'],
  ['areaBetween(lab.web*.cpu.user)', 'it takes 2 series, but has 3'],
  ['verticalLine("-1d")', 'outside the period'],
])('refuses %s', async (target, message) => {
  await expect(ours(target)).rejects.toThrow(message);
});

it.each(['time("t",1)', 'events("*")', 'summarize(constantLine(1),"1s")', 'hitcount(constantLine(1),"1s")'])(
  'refuses %s for decades',
  async (target) => {
    await expect(ours(target, { from: 1 })).rejects.toThrow('limits.graphite_points');
  },
);
