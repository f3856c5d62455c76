import {
  Column,
  consolidate,
  type Consolidation,
  fromRows,
  type Points,
  type Series,
} from '@metricat/series';
import type { Window, Workspace } from '../reading/reading';
import { rowsIn, type Stretch } from './plan';

/** Joins the slices of one dimension, oldest first. If its rows are too many to keep, it consolidates them as they come. */
export class RowCollector {
  private readonly starts: Column;
  private readonly ends: Column;
  private readonly values: Column;
  private readonly weights: Column | undefined;
  private readonly isConsolidating: boolean;
  private readonly how: Consolidation;
  private readonly finestStep: number;
  private held = 0;

  constructor(
    plan: Stretch[],
    private readonly window: Window,
    private readonly workspace: Workspace,
  ) {
    const rows = plan.reduce((sum, stretch) => sum + rowsIn(stretch), 0);
    this.how = window.consolidation ?? 'average';
    this.finestStep = plan.at(-1)?.tier.step ?? 1;
    this.isConsolidating = rows > window.storedUpTo + 1;
    const expected = this.isConsolidating ? window.count : rows;
    this.holdOnly(expected);
    [this.starts, this.ends, this.values] = [
      new Column(expected),
      new Column(expected),
      new Column(expected),
    ];
    // Weights count as points, so they would have rows consolidated that are few enough to be given as stored.
    const isWeighted = this.isConsolidating || (plan.length > 1 && rows > window.sample);
    this.weights = isWeighted ? new Column(expected) : undefined;
  }

  /** In an average, a coarse row weighs as much as the fine ones that it stands for. */
  async add(points: Points, step: number): Promise<void> {
    const [first, last] = [points.times[0], points.times.at(-1)];
    if (first === undefined || last === undefined) return;
    const weight = step / this.finestStep;
    const weights = this.weights && weight > 1 ? points.times.map(() => weight) : undefined;
    const rows = fromRows({ ...points, weights }, step, 'end');
    const kept = this.isConsolidating
      ? await this.workspace.run(consolidate(rows, this.window, this.how))
      : rows;
    this.append(kept, first - step, last);
    this.holdOnly(Math.max(this.held, this.ends.length));
  }

  /** The workspace goes on holding its points. */
  async finish(): Promise<Series> {
    const ends = this.ends.finish();
    const rows = {
      times: ends,
      starts: this.starts.finish(),
      ends,
      values: this.values.finish(),
      weights: this.weights?.finish(),
      isSampled: false,
    };
    // A step that two slices share has a row from each.
    const series = this.isConsolidating
      ? await this.workspace.run(consolidate(rows, this.window, this.how))
      : rows;
    this.holdOnly(series.times.length);
    return series;
  }

  /** The parts of rows that lie between two times. The last step of a grid may have no length. */
  private append({ starts, ends, values, weights }: Series, from: number, to: number): void {
    for (let i = 0; i < values.length; i++) {
      const [start, end] = [Math.max(starts[i] ?? from, from), Math.min(ends[i] ?? to, to)];
      if (start > end || (start === end && starts[i] !== ends[i])) continue;
      this.starts.push(start);
      this.ends.push(end);
      this.values.push(values[i] ?? NaN);
      this.weights?.push(weights?.[i] ?? 1);
    }
  }

  private holdOnly(points: number): void {
    if (points > this.held) this.workspace.hold(points - this.held);
    else this.workspace.release(this.held - points);
    this.held = points;
  }
}
