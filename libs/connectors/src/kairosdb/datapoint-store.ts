import { type Consolidation, type Grid, hasValues, type Period, type Points } from '@metricat/series';
import type { HttpClient } from '../http/http-client';
import type { Workspace } from '../reading/reading';
import { lengthOf, type Parts, type SampleStore } from '../reading/sample-store';
import { bucketsOf } from './aggregators';
import { queryDatapoints, type Result } from './datapoints';

const pointsIn = (results: Result[]): Points[] => results.map(({ points }) => points);

/** The two were separate queries, so a point that was written between them is in only one. */
function weighted(points: Points, counts: Points | undefined): Points {
  let next = 0;
  const weights = points.times.map((time) => {
    while ((counts?.times[next] ?? Infinity) < time) next++;
    return counts?.times[next] === time ? (counts.values[next] ?? 1) : 1;
  });
  return { ...points, weights };
}

/** A name stands for all series with one value of one tag. KairosDB mixes them, unless it groups by all their tags. */
export class DatapointStore implements SampleStore {
  private readonly tagKeys = new Map<string, string[]>();

  constructor(
    private readonly client: HttpClient,
    private readonly workspace: Workspace,
    /** Each sample, a text too, then reads as 1. */
    private readonly isCounting: boolean,
  ) {}

  /** Learns how to tell the series of each name apart. Gives the names that have any in the period. */
  async survey(names: string[], period: Period): Promise<string[]> {
    for await (const { name, queries } of this.query(names, period, () => ({ limit: 1 }))) {
      const results = queries.flat();
      if (results.length > 0) this.tagKeys.set(name, [...new Set(results.flatMap(({ tagKeys }) => tagKeys))]);
      this.workspace.release(lengthOf(pointsIn(results)));
    }
    return [...this.tagKeys.keys()];
  }

  samples(names: string[], period: Period, limit?: number): AsyncIterable<Parts> {
    const convert = ({ times, values }: Points) => ({
      times,
      values: this.isCounting ? values.map(() => 1) : values,
    });
    return this.parts(names, period, (name) => ({ ...this.apart(name), limit }), convert);
  }

  /** The results of an aggregator on each series. */
  eachThrough(aggregator: object, names: string[], period: Period): AsyncIterable<Parts> {
    return this.parts(names, period, (name) => ({ ...this.apart(name), aggregators: [aggregator] }));
  }

  /** Its results on all the series of a name together. */
  allThrough(aggregator: object, names: string[], period: Period): AsyncIterable<Parts> {
    return this.parts(names, period, () => ({ aggregators: [aggregator] }));
  }

  async *groups(names: string[], grid: Grid, how: Consolidation, isMerged: boolean): AsyncGenerator<Parts> {
    const by = (aggregator: string) => (name: string) => ({
      ...(!isMerged && this.apart(name)),
      aggregators: [{ name: aggregator, ...bucketsOf(grid.step) }],
    });
    const asked = this.isCounting ? [by('count')] : [by(how === 'average' ? 'avg' : how), by('count')];
    for await (const { name, queries } of this.query(names, grid, ...asked)) {
      const counts = new Map(queries.at(-1)?.map(({ group, points }) => [group, points]));
      const parts = (queries[0] ?? []).map(({ group, points }) => weighted(points, counts.get(group)));
      yield this.numeric(name, parts, queries);
    }
  }

  private apart(name: string): object {
    return { group_by: [{ name: 'tag', tags: this.tagKeys.get(name) }] };
  }

  private async *parts(
    names: string[],
    period: Period,
    query: (name: string) => object,
    convert = (points: Points) => points,
  ): AsyncGenerator<Parts> {
    for await (const { name, queries } of this.query(names, period, query))
      yield this.numeric(name, pointsIn(queries.flat()).map(convert), queries);
  }

  /** Texts and other types come as results of their own, and are no samples. */
  private numeric(name: string, all: Points[], madeFrom: Result[][]): Parts {
    const parts = all.filter(hasValues);
    this.workspace.release(lengthOf(pointsIn(madeFrom.flat())) - lengthOf(parts));
    return { name, parts };
  }

  private query(names: string[], period: Period, ...queries: ((name: string) => object)[]) {
    return queryDatapoints(this.client, names, period, queries, this.workspace);
  }
}
