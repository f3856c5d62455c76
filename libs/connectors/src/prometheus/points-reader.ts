import { inBatches } from '@metricat/base';
import type { Period } from '@metricat/series';
import { BackendError, UnreachableError } from '../backend.error';
import type { HttpClient } from '../http/http-client';
import { readWithMargins, type Sampled } from '../reading/margins';
import { shareOf } from '../reading/read-series';
import type { Answer, Found, Window, Workspace } from '../reading/reading';
import { thoseAllRaw, withDownsampled } from './downsampled';
import { isTooLarge } from './prometheus-api';
import { Querier } from './querier';
import { consolidateOnServer, type Plan, planFor } from './server-consolidation';
import { ServerTraits } from './server-traits';

/** Seconds between samples, for sizing requests. If they are closer, and a batch is too large, it is halved. */
const USUAL_INTERVAL = 15;
/** A reply is held until it is known to be whole, and several are under way. */
const SAMPLES_PER_REPLY = 250_000;
/** About a second's work for the server. */
const SAMPLES_PER_CONSOLIDATION = 10_000_000;
const MOST_SERIES = 50;

const HISTOGRAM_WARNING = 'it is a native histogram, so its points are the count of its observations';

const samplesIn = ({ start, end }: Period): number =>
  Math.max(Math.min(end, Date.now() / 1000) - start, 1) / USUAL_INTERVAL;

const seriesFor = (samples: number, period: Period): number =>
  Math.min(Math.ceil(samples / samplesIn(period)), MOST_SERIES);

export const seriesPerBatch = (window: Window): number =>
  seriesFor(planFor(window) ? SAMPLES_PER_CONSOLIDATION : SAMPLES_PER_REPLY, window);

/** The server cannot or will not run these functions, as opposed to being down or busy. */
const isRefusal = (error: unknown): boolean =>
  error instanceof BackendError &&
  !(error instanceof UnreachableError) &&
  (error.status === undefined || (error.status < 500 && error.status !== 429) || isTooLarge(error));

async function* readSampled(querier: Querier, names: string[], period: Period): AsyncGenerator<Sampled> {
  const matrix = await querier.samples(names, period);
  for (const name of names) {
    const samples = matrix.get(name);
    yield {
      name,
      parts: samples ? [samples] : [],
      warnings: samples?.hasHistograms ? [HISTOGRAM_WARNING] : [],
    };
  }
}

/** Reads raw samples, unless there are very many and the server's consolidation of them is known to be exact. */
export class PointsReader {
  private readonly traits: ServerTraits;
  /** The end of the last read of a series that is too long to have others in memory beside it. */
  private longRead: Promise<void> = Promise.resolve();

  constructor(private readonly client: HttpClient) {
    this.traits = new ServerTraits(client);
  }

  async *read(names: string[], window: Window, workspace: Workspace): AsyncGenerator<Answer> {
    const plan = planFor(window);
    const consolidated = plan ? await this.consolidated(names, window, plan, workspace) : [];
    workspace.hold(consolidated.reduce((sum, { series }) => sum + series.times.length, 0));
    yield* consolidated;

    const rest = names.filter((name) => !consolidated.some((found) => found.name === name));
    for (const some of inBatches(rest, seriesFor(SAMPLES_PER_REPLY, window))) {
      const answers = this.raw(some, window, workspace);
      yield* samplesIn(window) > 2 * SAMPLES_PER_REPLY ? this.inTurn(answers) : answers;
    }
  }

  /** The workspace holds nothing for them yet. */
  private async consolidated(
    names: string[],
    window: Window,
    plan: Plan,
    workspace: Workspace,
  ): Promise<Found[]> {
    const querier = new Querier(this.client, this.traits, shareOf(workspace));
    try {
      return await thoseAllRaw(
        querier,
        await consolidateOnServer(querier, names, window, plan),
        plan.buckets,
      );
    } catch (error) {
      // Half the batch may be within the limit.
      if (!isRefusal(error) || (names.length > 1 && isTooLarge(error))) throw error;
      return [];
    } finally {
      querier.workspace.release(Infinity);
    }
  }

  private async *raw(names: string[], window: Window, workspace: Workspace): AsyncGenerator<Answer> {
    const querier = new Querier(this.client, this.traits, workspace);
    const found: Found[] = [];
    const read = (some: string[], period: Period) => readSampled(querier, some, period);
    for await (const answer of readWithMargins(names, window, workspace, read))
      if ('series' in answer) found.push(answer);
      else yield answer;
    const complete = await withDownsampled(querier, found.splice(0), window);
    // Nothing may keep the samples of a series once they have been released.
    for (let next = complete.shift(); next; next = complete.shift()) yield next;
  }

  private async *inTurn(answers: AsyncIterable<Answer>): AsyncGenerator<Answer> {
    const earlier = this.longRead;
    let finish = (): void => undefined;
    this.longRead = new Promise((resolve) => (finish = resolve));
    try {
      await earlier;
      yield* answers;
    } finally {
      finish();
    }
  }
}
