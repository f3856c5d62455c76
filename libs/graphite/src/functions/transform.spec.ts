import { runToEnd } from '@metricat/base';
import { expect, it, vi } from 'vitest';
import { evaluateTargets } from '../language/evaluate';
import { timeSeries } from '../time-series';

const period = { start: 6000, end: 6006 };
const limits = { graphite_target_length: 1000, graphite_nesting: 10 };

async function evaluate(target, answers) {
  const request = { period, now: period.end, zone: 'UTC', xFilesFactor: 0, variables: new Map(), limits };
  const host = { run: async (task) => runToEnd(task), hold: vi.fn(), release: vi.fn(), ...answers };
  return (await evaluateTargets([target], request, host)).flat();
}

it.each([
  ['events("*")', []],
  ['events("added", "rrd")', ['added', 'rrd']],
])('%s counts the events of each second', async (target, tags) => {
  const events = vi.fn(async () => [6000, 6002.25, 6002.75, 6006].map((when) => ({ when, what: '', tags })));
  expect(await evaluate(target, { events })).toMatchObject([
    {
      name: target,
      start: 6000,
      step: 1,
      consolidator: 'sum',
      values: Float64Array.of(1, NaN, 2, NaN, NaN, NaN),
    },
  ]);
  expect(events).toHaveBeenCalledWith(period, tags);
});

it.each([
  ['timeShift(a,"1min")', [5940]],
  ['timeStack(a,"1min",1,3)', [5940, 5880]],
  ['smartSummarize(a,"1min","sum","hours")', [3600]],
  ['hitcount(a,"1h",true)', [3600]],
])('%s reads only the periods that it shows', async (target, starts) => {
  const fetch = vi.fn(async () => []);
  await evaluate(target, { fetch });
  expect(fetch.mock.calls.map(([, { start }]) => start)).toEqual(starts);
});

it.each(['summarize(a,"2s")', 'hitcount(a,"2s",true)'])(
  '%s adds no empty step to a pending series',
  async (target) => {
    const pending = timeSeries({
      name: 'a',
      start: 6002,
      step: 1,
      values: Float64Array.of(1, 2, 3, 4),
      isPending: true,
    });
    expect(await evaluate(target, { fetch: async () => [pending] })).toMatchObject([
      { values: Float64Array.of(3, 7), end: 6006, isPending: true },
    ]);
  },
);
