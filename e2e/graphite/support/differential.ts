import { runToEnd } from '@metricat/base';
import { evaluateTargets, timeSeries } from '@metricat/graphite';
import { beforeAll, expect } from 'vitest';
import { FROM, NOW, startGraphiteWithData, UNTIL } from './whisper-data';

const DEFAULTS = { format: 'json', from: FROM, until: UNTIL, now: NOW, noCache: 1 };

/** To about eight digits, on which any order of adding agrees. Rounding both would part values either side of a digit. */
const isNear = (value, other) =>
  [value, other].every(Number.isFinite) && Math.abs(value - other) <= 1e-8 * Math.max(Math.abs(other), 1);

/** Starts graphite-web for a file of tests. `parameters` are those of /render, such as `from` and `tz`. */
export function useDifferential() {
  let graphite;
  beforeAll(async () => void (graphite = await startGraphiteWithData()));

  async function theirs(target, parameters = {}) {
    const body = new URLSearchParams({ target, ...DEFAULTS, ...parameters });
    const reply = await fetch(`${graphite.url}/render`, { method: 'POST', body });
    if (!reply.ok)
      throw new Error(`graphite-web fails with ${reply.status}: ${(await reply.text()).slice(-300)}`);
    return reply.json();
  }

  /** Rejects with the message if the target is refused. */
  async function ours(target, parameters = {}) {
    const { from, until, now, tz = 'UTC', xFilesFactor = 0 } = { ...DEFAULTS, ...parameters };
    const limits = { graphite_target_length: 10_000, graphite_nesting: 64 };
    const request = {
      period: { start: from, end: until },
      now,
      zone: tz,
      xFilesFactor,
      variables: new Map(),
      limits,
    };
    let held = 0;
    const host = {
      fetch: async ({ glob }, { start, end }) =>
        (await theirs(glob, { from: start, until: end })).map(({ target: name, datapoints }) =>
          timeSeries({
            name,
            start: datapoints[0][1],
            step: /fast$/.test(name) ? 10 : /slow$/.test(name) ? 300 : 60,
            values: Float64Array.from(datapoints, ([value]) => value ?? NaN),
          }),
        ),
      events: async () => [],
      run: async (task) => runToEnd(task),
      hold(points) {
        held += points;
        if (held > 2e7) throw new Error('too many points (limits.graphite_points)');
      },
      release: (points) => void (held -= points),
    };
    return (await evaluateTargets([target], request, host))
      .flat()
      .map(({ name, tags, start, end, step, values }) => ({
        target: name,
        tags,
        datapoints: Array.from(values, (value, n) => [
          Number.isNaN(value) ? null : value,
          start + n * step,
        ]).filter(([, time]) => time <= end),
      }));
  }

  /** metricat's series have more tags than Whisper's. */
  const comparable = (all, reference = all) =>
    all.map(({ target, tags: { origin, source, metric, ...tags }, datapoints }, position) => ({
      target,
      tags,
      datapoints: datapoints.map(([value, time], n) => {
        const expected = reference[position]?.datapoints[n]?.[0];
        return `${time} ${isNear(value, expected) ? expected : value}`;
      }),
    }));

  return {
    ours,
    theirs,
    /** The same names, tags, order, timestamps and values. Gives the series. */
    async expectSame(target, parameters = {}) {
      const [own, reference] = await Promise.all([ours(target, parameters), theirs(target, parameters)]);
      expect(comparable(own, reference), target).toEqual(comparable(reference));
      return own;
    },
  };
}
