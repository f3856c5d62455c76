import { inSlices, type Task } from '@metricat/base';
import { type Ids, IntList } from '../ids';

const PAST_ALL = 2 ** 31 - 1;

/** How ids have moved, in runs that moved together. A table with a new id for each would be far larger. */
export class Renumbering {
  private readonly starts = new IntList();
  /** Modulo 2³², as is the sum with an id. */
  private readonly shifts = new IntList();

  constructor(private readonly universe: number) {
    this.starts.push(0);
    this.shifts.push(0);
  }

  /** From `oldId` on, ids follow `newId`. Calls come in order. */
  move(oldId: number, newId: number): void {
    const shift = (newId - oldId) >>> 0;
    if (shift === this.shifts.at(this.shifts.length - 1)) return;
    this.starts.push(oldId);
    this.shifts.push(shift);
  }

  /** The new ids for each list of old ones. No move can follow. */
  *apply(lists: readonly Ids[]): Task<Ids[]> {
    if (this.starts.length === 1) return [...lists];
    this.starts.push(PAST_ALL);
    const [starts, shifts] = [this.starts.view(), this.shifts.view()];

    // Stretches are shorter than the average run, so an id is seldom far from the first run of its stretch.
    const bits = 31 - Math.clz32(Math.ceil(this.universe / starts.length / 8));
    const firstRuns = new Uint32Array((this.universe >>> bits) + 1);
    yield* inSlices(firstRuns.length, (from, to) => {
      for (let stretch = from, run = firstRuns[Math.max(from - 1, 0)]!; stretch < to; stretch++) {
        while (starts[run + 1]! <= stretch << bits) run++;
        firstRuns[stretch] = run;
      }
    });

    function renumber(ids: Ids, from: number, to: number, moved: Ids): void {
      for (let i = from; i < to; i++) {
        const id = ids[i]!;
        let run = firstRuns[id >>> bits]!;
        while (starts[run + 1]! <= id) run++;
        moved[i] = id + shifts[run]!;
      }
    }

    const renumbered: Ids[] = [];
    for (const ids of lists) {
      const moved = new Uint32Array(ids.length);
      yield* inSlices(ids.length, (from, to) => renumber(ids, from, to, moved));
      renumbered.push(moved);
      yield;
    }
    return renumbered;
  }
}
