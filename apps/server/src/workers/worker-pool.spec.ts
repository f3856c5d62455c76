import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { WorkerPool } from './worker-pool';

function startPool(size) {
  const pool = new WorkerPool({
    script: './e2e/support/faulty.worker.mjs',
    size,
    heapMb: 32,
    wording: { job: 'the job', heapSetting: 'heap' },
    isLarge: ({ result }) => result?.report.counts.listed > 1,
    blocks: ({ blocks }) => blocks,
  });
  onTestFinished(() => pool.close());
  return (job, signal = new AbortController().signal) => pool.run(job, signal);
}

/** Jobs wait at a gate until it is opened, as they would for a slow back end. */
function createGate() {
  const gate = new Int32Array(new SharedArrayBuffer(8));
  const open = () => {
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
  };
  return { gate, open, arrivals: () => Atomics.load(gate, 1) };
}

describe('WorkerPool', () => {
  it('lets a job pass any number of waiting ones, on no more threads than its size', async () => {
    const run = startPool(2);
    const { gate, open, arrivals } = createGate();
    const slow = Array.from({ length: 10 }, () => run({ gate }));
    await expect.poll(arrivals).toBe(10);
    expect(await run({ name: 'quick' })).toHaveProperty('result');
    open();
    expect(new Set((await Promise.all(slow)).map(({ result }) => result.threadId)).size).toBe(2);
  });

  it.each([
    ['throw', 'crashed: boom'],
    ['exit', 'ended with code 3'],
    ['hoard', 'ran out of memory'],
  ])('fails only the job at fault when a shared thread meets "%s"', async (name, reason) => {
    const run = startPool(1);
    const { gate, open, arrivals } = createGate();
    const innocent = run({ gate });
    await expect.poll(arrivals).toBe(1);
    await expect(run({ name })).rejects.toThrow(reason);
    open();
    expect(await innocent).toHaveProperty('result');
  });

  it('keeps jobs off a hung thread, and ends that thread when its job is aborted', async () => {
    const run = startPool(2);
    const controller = new AbortController();
    const { gate, open, arrivals } = createGate();
    const hung = run({ gate, hangs: true }, controller.signal);
    const slow = run({ gate });
    await expect.poll(arrivals).toBe(2);
    expect(await run({ name: 'quick' })).toHaveProperty('result');
    controller.abort();
    await expect(hung).rejects.toThrow('stopped');
    open();
    await slow;
  });

  it('lets jobs of both kinds pass those that block their threads', async () => {
    const run = startPool(1);
    const { gate, open, arrivals } = createGate();
    const stuck = [run({ gate, blocks: true }), run({ gate, blocks: true })];
    await expect.poll(arrivals).toBe(2);
    expect(await Promise.all([run({ name: 'quick' }), run({ name: 'quick', blocks: true })])).toHaveLength(2);
    open();
    expect(new Set((await Promise.all(stuck)).map(({ result }) => result.threadId)).size).toBe(2);
  });

  it('keeps a thread after a small job, and replaces it after a large one', async () => {
    const run = startPool(1);
    const threads = [];
    for (const listed of [1, 1_000_000, 1]) threads.push((await run({ listed })).result.threadId);
    expect(threads[1]).toBe(threads[0]);
    expect(threads[2]).not.toBe(threads[0]);
  });

  it('spreads jobs over threads that are never idle, if their listings are streaming', async () => {
    const run = startPool(2);
    const { gate, open, arrivals } = createGate();
    const replies = [];
    for (const streams of [true, true, false, false]) {
      replies.push(run({ gate, streams }));
      await expect.poll(arrivals).toBe(replies.length);
    }
    open();
    expect(new Set((await Promise.all(replies)).map(({ result }) => result.threadId)).size).toBe(2);
  });

  it('keeps an idle thread for a minute after its last job', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] });
    onTestFinished(() => void vi.useRealTimers());
    const run = startPool(1);
    const threads = [];
    for (const idleSeconds of [0, 50, 50, 70]) {
      vi.advanceTimersByTime(idleSeconds * 1000);
      threads.push((await run({ listed: 1 })).result.threadId);
    }
    expect(threads.map((thread) => thread === threads[0])).toEqual([true, true, true, false]);
  });
});
