import { asError } from '@metricat/base';
import pMap from 'p-map';
import { hasStatus, UnreachableError } from './backend.error';
import type { Backend } from './connector';
import { CONCURRENT_REQUESTS } from './http/http-client';
import type { Readings, Window } from './points';

/** With these, a back end may be objecting to just one series of a batch. */
const OBJECTIONS = [400, 422, 500];

/** Reads in parallel batches, and gives every name its points or its own error. Never throws. */
export async function readSeries(backend: Backend, names: string[], window: Window): Promise<Readings> {
  const readings: Readings = new Map();
  /** Once the back end is out of reach, the remaining batches do not wait to find that out again. */
  let outage: Error | undefined;

  async function read(batch: string[]): Promise<string[][]> {
    try {
      if (outage) throw outage;
      const answers = await backend.read(batch, window);
      for (const name of batch) readings.set(name, answers.get(name) ?? []);
    } catch (error) {
      if (batch.length > 1 && hasStatus(error, ...OBJECTIONS)) return batch.map((name) => [name]);
      const failure = asError(error);
      if (failure instanceof UnreachableError) outage = failure;
      for (const name of batch) readings.set(name, failure);
    }
    return [];
  }

  const singles = await pMap(backend.batches([...new Set(names)]), read, {
    concurrency: CONCURRENT_REQUESTS,
  });
  await pMap(singles.flat(), read, { concurrency: CONCURRENT_REQUESTS });
  return readings;
}
