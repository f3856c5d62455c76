import { asError } from '@metricat/base';
import { NO_POINTS } from '@metricat/series';
import pMap from 'p-map';
import { hasStatus, UnreachableError } from '../backend.error';
import type { Backend } from '../connector';
import { CONCURRENT_REQUESTS } from '../http/http-client';
import type { Answer, Window, Workspace } from './reading';

/** With these, a back end may be objecting to one series of a batch, or to its size. */
const OBJECTIONS = [400, 413, 414, 422, 431, 500];

/** Keeps count of what one batch holds, so that all of it is given back however the batch ends. */
export function shareOf(whole: Workspace): Workspace {
  let held = 0;
  return {
    ...whole,
    hold(points) {
      whole.hold(points);
      held += points;
    },
    release(points) {
      whole.release(Math.min(points, held));
      held -= Math.min(points, held);
    },
  };
}

function halves(names: string[]): string[][] {
  const middle = Math.ceil(names.length / 2);
  return [names.slice(0, middle), names.slice(middle)].filter((half) => half.length > 0);
}

/** Reads in parallel batches, and hands `take` one answer for each name, as soon as it is known. */
export async function readSeries(
  backend: Backend,
  names: string[],
  window: Window,
  workspace: Workspace,
  take: (answer: Answer) => Promise<void>,
): Promise<void> {
  /** Once the back end is out of reach, the remaining batches do not wait to find that out again. */
  let outage: Error | undefined;

  /** Gives the batches in which to ask again for what is still unanswered. */
  async function read(batch: string[]): Promise<string[][]> {
    const unanswered = new Set(batch);
    const share = shareOf(workspace);
    try {
      if (outage) throw outage;
      for await (const answer of backend.read(batch, window, share)) {
        if ('series' in answer) share.release(answer.series.times.length);
        if (unanswered.delete(answer.name)) await take(answer);
      }
      // A cluster with a shard down leaves its series out of a batch, but fails when asked for one alone.
      if (batch.length > 1) return Array.from(unanswered, (name) => [name]);
      for (const name of unanswered) await take({ name, series: NO_POINTS });
    } catch (thrown) {
      if (batch.length > 1 && hasStatus(thrown, ...OBJECTIONS)) return halves([...unanswered]);
      const error = asError(thrown);
      if (error instanceof UnreachableError) outage = error;
      for (const name of unanswered) await take({ name, error });
    } finally {
      share.release(Infinity);
    }
    return [];
  }

  for (let batches = [...backend.batches([...new Set(names)], window)]; batches.length > 0;)
    batches = (await pMap(batches, read, { concurrency: CONCURRENT_REQUESTS })).flat();
}
