import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { MergePace } from './merge-pace';

const clock = vi.hoisted(() => ({ now: 0 }));
vi.mock('node:timers/promises', () => ({ setTimeout: async (ms) => void (clock.now += ms) }));

describe('the rest after a merge', () => {
  beforeEach(() => void vi.spyOn(performance, 'now').mockImplementation(() => clock.now));
  afterEach(() => vi.restoreAllMocks());

  async function restAfter(pace, mergeMs) {
    clock.now = 0;
    pace.merged(mergeMs);
    await pace.rest();
    return clock.now;
  }

  it.each([
    { mergeMs: 20, burstMs: 0, restMs: 20 },
    { mergeMs: 20, burstMs: 100, restMs: 100 },
    { mergeMs: 20, burstMs: Infinity, restMs: 180 },
    { mergeMs: 500, burstMs: Infinity, restMs: 1000 },
    { mergeMs: 3000, burstMs: Infinity, restMs: 3000 },
  ])(
    'is $restMs ms after $mergeMs ms, with refreshes owed for $burstMs ms',
    async ({ mergeMs, burstMs, restMs }) => {
      expect(await restAfter(new MergePace(() => clock.now < burstMs), mergeMs)).toBe(restMs);
    },
  );

  it('is short for somebody who waits, that one time', async () => {
    const pace = new MergePace(() => true);
    pace.hurry();
    expect([await restAfter(pace, 20), await restAfter(pace, 20)]).toEqual([20, 180]);
  });
});
