import { concatenate, type Points } from '@metricat/series';
import type { Renderer } from './render';

/** A request for the row before `first`, for all series of a batch. */
export class FirstRows {
  isSettled = false;
  private readonly rows: Promise<Map<string, Points>>;

  constructor(
    renderer: Renderer,
    names: string[],
    private readonly first: number,
    private readonly step: number,
  ) {
    this.rows = this.fetch(renderer, names);
    // A failure is thrown to whoever asks for a row.
    void Promise.allSettled([this.rows]).then(() => (this.isSettled = true));
  }

  /** At the edge of a retention the row comes from a coarser archive, and is left out. */
  async prependTo(name: string, points: Points): Promise<Points> {
    const row = (await this.rows).get(name);
    if (row?.times[0] !== this.first - this.step || row.times[1] !== this.first) return points;
    return concatenate([{ times: row.times.subarray(0, 1), values: row.values.subarray(0, 1) }, points]);
  }

  private async fetch(renderer: Renderer, names: string[]): Promise<Map<string, Points>> {
    const rows = new Map<string, Points>();
    const period = { start: this.first - this.step - 1, end: this.first };
    for await (const { name, points } of renderer.render(names, period)) rows.set(name, points);
    return rows;
  }
}
