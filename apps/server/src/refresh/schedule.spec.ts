import { describe, expect, it } from 'vitest';
import { dueTime } from './schedule';

const ENDED = 1_700_000_000_000;

const record = ({ id = 'abcdef01', refreshInterval = 0, enabled = true, problem = undefined, ...state }) => ({
  provider: { id, refreshInterval, enabled },
  state: { requested: 1, served: 1, failures: 0, leaseUntil: 0, lastAttempt: ENDED, ...state },
  problem,
});
const secondsToWait = (options) => (dueTime(record(options)) - ENDED) / 1000;

describe('dueTime', () => {
  it('is at once for a request', () => {
    expect(dueTime(record({ requested: 2 }))).toBe(0);
  });

  it("is when another replica's lease ends", () => {
    expect(dueTime(record({ requested: 2, leaseUntil: ENDED }))).toBe(ENDED);
  });

  it.each([{}, { requested: 2, enabled: false }, { refreshInterval: 60, problem: 'a draft' }])(
    'is never for %o',
    (options) => {
      expect(dueTime(record(options))).toBeUndefined();
    },
  );

  it('spreads providers over a twentieth of their interval', () => {
    const waits = Array.from({ length: 100 }, (_, n) =>
      secondsToWait({ id: n.toString(16).padStart(8, '0'), refreshInterval: 100 }),
    );
    expect(Math.min(...waits)).toBeGreaterThanOrEqual(100);
    expect(Math.max(...waits)).toBeLessThanOrEqual(105);
    expect(new Set(waits.map(Math.floor)).size).toBeGreaterThanOrEqual(5);
  });

  it.each([
    [1, 0, 2],
    [2, 0, 4],
    [5, 0, 32],
    [2000, 0, 300],
    [9, 60, 60],
  ])('retries failure %i, with an interval of %i, after %i s', (failures, refreshInterval, seconds) => {
    const wait = secondsToWait({ failures, refreshInterval });
    expect(wait).toBeGreaterThanOrEqual(seconds);
    expect(wait).toBeLessThanOrEqual(seconds * 1.05);
  });
});
