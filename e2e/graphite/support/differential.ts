import { beforeAll, expect } from 'vitest';
import { rendered } from '../../support/graphite';
import { graphiteProvider, startService } from '../../support/service';
import { FROM, NOW, startGraphiteWithData, UNTIL } from './whisper-data';

const DEFAULTS = { format: 'json', from: FROM, until: UNTIL, now: NOW, noCache: 1 };

/** To about eight digits, on which any order of adding agrees. Rounding both would part values either side of a digit. */
const isNear = (value, other) =>
  [value, other].every(Number.isFinite) && Math.abs(value - other) <= 1e-8 * Math.max(Math.abs(other), 1);

/** Starts graphite-web for a file of tests, and a metricat that reads from it. `parameters` are those of /render, such as `from` and `tz`. */
export function useDifferential() {
  let graphite, service;
  beforeAll(async () => {
    [graphite, service] = await Promise.all([startGraphiteWithData(), startService()]);
    const settings = { pattern: '^lab\\.(?P<source>[^.]+)\\.(?P<metric>.+)$', timeout: 60 };
    await service.add(graphiteProvider(graphite, { name: 'lab', settings }));
  });

  async function theirs(target, parameters = {}) {
    const body = new URLSearchParams({ target, ...DEFAULTS, ...parameters });
    const reply = await fetch(`${graphite.url}/render`, { method: 'POST', body });
    if (!reply.ok)
      throw new Error(`graphite-web fails with ${reply.status}: ${(await reply.text()).slice(-300)}`);
    return reply.json();
  }

  /** Rejects with the message if the target is refused. */
  const ours = (target, parameters = {}) => rendered(service, { target, ...DEFAULTS, ...parameters });

  /** metricat's series have more tags than Whisper's. */
  const comparable = (all, reference = all) =>
    all.map(({ target, tags: { origin, source, metric, ...tags }, datapoints }, position) => ({
      target,
      // Python writes 0 or 0.0 here, by whether the values happen to be integers.
      tags: { ...tags, offsetToZero: tags.offsetToZero && Number(tags.offsetToZero) },
      datapoints: datapoints.map(([value, time], n) => {
        const expected = reference[position]?.datapoints[n]?.[0];
        return `${time} ${isNear(value, expected) ? expected : value}`;
      }),
    }));

  return {
    urls: () => ({ ours: `${service.url}/graphite`, theirs: graphite.url }),
    graphiteEnv: () => graphite.env,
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
