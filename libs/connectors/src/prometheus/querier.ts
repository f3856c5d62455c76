import type { Period } from '@metricat/series';
import type { HttpClient } from '../http/http-client';
import { unexpected } from '../json/json-reader';
import type { Workspace } from '../reading/reading';
import { extend, type Matrix, readMatrix } from './matrix';
import { isOverServerLimit, requestFor } from './prometheus-api';
import { parseSeries, selectorFor } from './selector';
import type { ServerTraits } from './server-traits';

/** The resolution that gets raw blocks from Thanos. Its front end drops a 0, and the querier may then pick another. */
const RAW = 1;
const SHORTEST_SLICE = 60;
/** Prometheus refuses more. */
const MOST_STEPS = 11_000;

export type Aggregate = 'avg' | 'count' | 'last' | 'max' | 'min' | 'sum';

/** Equal stretches of time, end to end, in milliseconds. Each includes its start, and not its end. */
export interface Buckets {
  first: number;
  length: number;
  count: number;
}

// VictoriaMetrics reads times and durations as floats and rounds them down, which would lose a millisecond of some.
const durationOf = (ms: number): string => `${Math.floor(ms / 1000)}s${ms % 1000}ms`;
const instantOf = (ms: number): string => ((ms + 0.1) / 1000).toFixed(4);

const selectorOf = (names: string[]): string => selectorFor(names.map((name) => parseSeries(name) ?? {}));

/** The two queries that give points, each for the series of one batch. */
export class Querier {
  constructor(
    private readonly client: HttpClient,
    readonly traits: ServerTraits,
    readonly workspace: Workspace,
  ) {}

  /** As they were stored: no server aligns, rewrites or computes the result of an instant query of a range. */
  samples(names: string[], { start, end }: Period): Promise<Matrix> {
    return this.samplesBetween(names, start, end + 0.001);
  }

  /** A point for each bucket that has samples, stamped with its start. `resolution` is the coarsest that Thanos may read. */
  async overTime(aggregate: Aggregate, names: string[], buckets: Buckets, resolution = RAW): Promise<Matrix> {
    const { first, length, count } = buckets;
    const range = (await this.traits.includesLeftEdge()) ? length - 1 : length;
    // Front ends move a query to multiples of its step. So it is put there, and looks back to each bucket's last millisecond.
    const lead = Math.ceil(first / length) * length - first + length;
    const offset = durationOf(lead - length + 1);
    const query = `${aggregate}_over_time(${selectorOf(names)}[${durationOf(range)}] offset ${offset})`;
    const timeOf = (position: number) => instantOf(first + position * length + lead);

    const matrix: Matrix = new Map();
    for (let from = 0; from < count; from += MOST_STEPS) {
      const [start, end] = [timeOf(from), timeOf(Math.min(from + MOST_STEPS, count) - 1)];
      extend(
        matrix,
        await this.ask('query_range', names, { query, start, end, step: durationOf(length) }, resolution),
      );
    }
    for (const samples of matrix.values())
      samples.times = samples.times.map((time) => {
        const position = (Math.round(time * 1000) - lead - first) / length;
        if (!Number.isInteger(position) || position < 0 || position >= count)
          throw unexpected('its points are at other times than were asked for');
        return (first + position * length) / 1000;
      });
    return matrix;
  }

  /** From `from` to before `to`. If one series is too much for the server, it is read in slices. */
  private async samplesBetween(names: string[], from: number, to: number): Promise<Matrix> {
    // Servers differ on the left edge, so the range reaches past it. Before 1970, VictoriaMetrics finds nothing at all.
    const [time, before] = [Math.ceil(to), Math.max(Math.floor(from) - 1, 0)];
    const query = `${selectorOf(names)}[${time - before}s]`;
    try {
      return this.within(await this.ask('query', names, { query, time: String(time) }, RAW), from, to);
    } catch (error) {
      if (names.length > 1 || to - from <= SHORTEST_SLICE || !isOverServerLimit(error)) throw error;
      const middle = Math.round((from + to) / 2);
      return extend(
        await this.samplesBetween(names, from, middle),
        await this.samplesBetween(names, middle, to),
      );
    }
  }

  private within(matrix: Matrix, from: number, to: number): Matrix {
    const isWithin = (time: number) => time >= from && time < to;
    for (const [name, samples] of matrix) {
      const { times, values } = samples;
      if (times.every(isWithin)) continue;
      const kept = {
        times: times.filter(isWithin),
        values: values.filter((_, i) => isWithin(times[i] ?? NaN)),
      };
      this.workspace.release(times.length - kept.times.length);
      matrix.set(name, { ...samples, ...kept });
    }
    return matrix;
  }

  private ask(
    path: string,
    names: string[],
    own: Record<string, string>,
    resolution: number,
  ): Promise<Matrix> {
    // Without nocache, VictoriaMetrics moves the steps.
    const parameters = Object.entries({ ...own, nocache: '1', max_source_resolution: String(resolution) });
    return this.client.read(requestFor(path, parameters), (reply) =>
      readMatrix(reply, names, this.workspace),
    );
  }
}
