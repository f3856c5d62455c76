import { setMaxListeners } from 'node:events';
import { BackendError, type Workspace } from '@metricat/connectors';
import type { TaskRunner } from '../workers/task-runner';
import type { MemoryBudget } from './memory-budget';

/** A time, a value, the end of its span and a weight. */
export const BYTES_PER_POINT = 32;
/** The status of the error for points that the whole budget has no room for. */
export const NO_ROOM = 413;
/** Each new try asks for this many times what the last one had reached, so that there are few. */
const GROWTH = 4;

/** What a read works within. Once the signal is aborted, its memory is no longer its own. */
export interface Allotment {
  workspace: Workspace;
  signal: AbortSignal;
}

export interface Estimate {
  /** For connections and their buffers. */
  bytes: number;
  points: number;
}

/**
 * Runs a read on a lease of the budget, which grows with the points held and ends with `signal`. A read that
 * outgrows what is free gives everything back and queues for more: if it waited as it is, reads would block each other.
 */
export async function withinBudget<T>(
  { budget, tasks }: { budget: MemoryBudget; tasks: TaskRunner },
  estimate: Estimate,
  signal: AbortSignal,
  read: (allotment: Allotment) => Promise<T>,
): Promise<T> {
  const bytesFor = (points: number) => Math.min(estimate.bytes, budget.size / 2) + points * BYTES_PER_POINT;
  for (let wanted = bytesFor(estimate.points); ;) {
    const lease = await budget.lease(wanted, signal);
    const attempt = new AbortController();
    setMaxListeners(0, attempt.signal);
    attempt.signal.addEventListener('abort', () => lease.release());
    if (signal.aborted) attempt.abort();
    signal.addEventListener('abort', () => attempt.abort(), { signal: attempt.signal });

    let held = 0;
    const workspace: Workspace = {
      hold(points) {
        attempt.signal.throwIfAborted();
        const needed = bytesFor(held + points);
        if (needed > budget.size)
          throw new BackendError(
            `the points need more than ${budget.size} bytes (limits.points_memory_bytes)`,
            NO_ROOM,
          );
        if (!lease.tryGrowTo(needed)) {
          wanted = GROWTH * needed;
          attempt.abort();
          attempt.signal.throwIfAborted();
        }
        held += points;
      },
      release: (points) => void (held -= points),
      run: (task) => tasks.run(task, () => attempt.signal.aborted),
      pause: () => tasks.pause(),
    };
    try {
      const result = await read({ workspace, signal: attempt.signal });
      if (!attempt.signal.aborted) return result;
    } catch (error) {
      if (!attempt.signal.aborted) throw error;
    }
  }
}
