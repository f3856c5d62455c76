import type { Task } from '@metricat/base';
import {
  concatenate,
  type Consolidation,
  fromParts,
  type Grid,
  NO_POINTS,
  onePerStep,
  onePerTime,
  type Points,
  type Series,
  withValuesOfSteps,
} from '@metricat/series';
import type { HttpClient } from '../http/http-client';
import { readWithMargins, withMargins, withWideMargins } from '../reading/margins';
import { readSamples } from '../reading/read-samples';
import type { Answer, Window, Workspace } from '../reading/reading';
import { lengthOf } from '../reading/sample-store';
import { bucketsOf, type AggregatorRequest } from './aggregators';
import { DatapointStore } from './datapoint-store';

/** The aggregators that are ways to consolidate. */
const OWN_WAYS: Partial<Record<string, Consolidation>> = {
  avg: 'average',
  count: 'sum',
  first: 'first',
  last: 'last',
  max: 'max',
  min: 'min',
  sum: 'sum',
};
/** These work on buckets of time too, but two of their results cannot be merged into one. */
const STATISTICS = ['dev', 'js_range', 'least_squares', 'percentile'];

/** One batch of names with the same aggregator. */
class AggregatedRead {
  constructor(
    private readonly store: DatapointStore,
    private readonly names: string[],
    private readonly window: Window,
    private readonly workspace: Workspace,
  ) {}

  /** A request for another consolidation does not make a maximum less of one: it only merges the steps further. */
  async *consolidated(own: Consolidation): AsyncGenerator<Answer> {
    const answers = (this.window.consolidation ?? own) === own ? this.asStored(own) : this.perStep(own);
    for await (const answer of answers) yield 'error' in answer ? answer : { ...answer, consolidation: own };
  }

  /** Buckets have the values. Only the samples tell whether a step with no bucket is a gap. */
  async *statistic(aggregator: AggregatorRequest): AsyncGenerator<Answer> {
    const { window, workspace } = this;
    const lead = Math.floor((window.start - withMargins(window).start) / window.step);
    const grid = { ...window, start: window.start - lead * window.step, count: window.count + lead };
    const buckets = await this.buckets(aggregator, grid);
    for await (const answer of this.perStep('last')) {
      const values = buckets.get(answer.name) ?? NO_POINTS;
      buckets.delete(answer.name);
      workspace.release(values.times.length);
      yield 'error' in answer
        ? answer
        : { ...answer, series: withValuesOfSteps(answer.series, values, grid) };
    }
  }

  /** The others work on single or consecutive points, so each series must go through them by itself. */
  pointByPoint(aggregator: AggregatorRequest): AsyncIterable<Answer> {
    const { store, names, window, workspace } = this;
    return readWithMargins(names, window, workspace, (some, period) =>
      store.eachThrough(aggregator, some, period),
    );
  }

  /** It cuts the ends off what is asked for, which must not be margins. */
  async *trimmed(aggregator: AggregatorRequest): AsyncGenerator<Answer> {
    const { store, names, window, workspace } = this;
    for await (const { name, parts } of store.eachThrough(aggregator, names, window))
      yield { name, series: await workspace.run(fromParts(parts, { until: window.end })) };
  }

  /** Sums of many series that are sampled together would otherwise be spread over steps that are mostly empty. */
  private asStored(how: Consolidation): AsyncIterable<Answer> {
    const answers = readSamples(
      this.store,
      this.names,
      { ...this.window, consolidation: how },
      this.workspace,
    );
    return how === 'sum' ? this.reshaped(answers, (series) => onePerTime(series, how)) : answers;
  }

  private perStep(how: Consolidation): AsyncIterable<Answer> {
    const { store, names, window, workspace } = this;
    const answers = readSamples(
      store,
      names,
      { ...window, consolidation: how, storedUpTo: window.sample },
      workspace,
    );
    return this.reshaped(answers, (series) => onePerStep(series, window, how));
  }

  private async *reshaped(
    answers: AsyncIterable<Answer>,
    reshape: (series: Series) => Task<Series>,
  ): AsyncGenerator<Answer> {
    for await (const answer of answers) {
      if ('error' in answer) {
        yield answer;
        continue;
      }
      const series = await this.workspace.run(reshape(answer.series));
      this.workspace.hold(series.times.length);
      this.workspace.release(answer.series.times.length);
      yield { ...answer, series };
    }
  }

  /** A sample at the very end can get a bucket of its own. The last step is then asked for again, with it. */
  private async buckets(aggregator: AggregatorRequest, grid: Grid): Promise<Map<string, Points>> {
    const { store, workspace } = this;
    const ofLength = (seconds: number) => ({ ...aggregator, ...bucketsOf(seconds) });
    const buckets = new Map<string, Points>();
    for await (const { name, parts } of store.allThrough(ofLength(grid.step), this.names, grid))
      buckets.set(name, concatenate(parts));

    const lastStep = { start: grid.start + (grid.count - 1) * grid.step, end: grid.end };
    const overrun = this.names.filter((name) =>
      buckets.get(name)?.times.includes(lastStep.start + grid.step),
    );
    for await (const { name, parts } of store.allThrough(ofLength(grid.step + 1), overrun, lastStep)) {
      const { times, values } = buckets.get(name) ?? NO_POINTS;
      const kept = times.findIndex((time) => time >= lastStep.start);
      const earlier = { times: times.subarray(0, kept), values: values.subarray(0, kept) };
      buckets.set(name, concatenate([earlier, ...parts]));
      workspace.release(times.length - lengthOf([earlier]));
    }
    return buckets;
  }
}

export async function* readAggregated(
  client: HttpClient,
  aggregator: AggregatorRequest,
  names: string[],
  window: Window,
  workspace: Workspace,
): AsyncGenerator<Answer> {
  const store = new DatapointStore(client, workspace, aggregator.name === 'count');
  const live = await store.survey(names, withWideMargins(window));
  for (const name of names) if (!live.includes(name)) yield { name, series: NO_POINTS };

  const read = new AggregatedRead(store, live, window, workspace);
  const own = OWN_WAYS[aggregator.name];
  if (own) yield* read.consolidated(own);
  else if (STATISTICS.includes(aggregator.name)) yield* read.statistic(aggregator);
  // Every reading marks its gaps, and judges them by the samples' own spacing.
  else if (aggregator.name === 'gaps') yield* readSamples(store, live, window, workspace);
  else if (aggregator.name === 'trim') yield* read.trimmed(aggregator);
  else yield* read.pointByPoint(aggregator);
}
