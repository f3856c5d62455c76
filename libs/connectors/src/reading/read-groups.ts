import { groupBy, type Task } from '@metricat/base';
import {
  consolidate,
  type Consolidation,
  fromParts,
  type Grid,
  type Period,
  type Points,
  type Series,
  storedCount,
  weightAt,
} from '@metricat/series';
import { readWithMargins } from './margins';
import type { Answer, Window, Workspace } from './reading';
import { lengthOf, type SampleStore, upTo } from './sample-store';

/** With fewer samples to a step, consolidating them in the store saves little, and blurs their spacing. */
export const DENSE = 8;
/** Of a series, to settle what holds in its empty steps. Past this, the groups' estimate stands. */
const MOST_SAMPLES_FOR_HOLDS = 100_000;

/** The reader keeps one point from before the period beside `storedUpTo`. */
export const fewestToGroup = ({ storedUpTo, count }: Window): number =>
  Math.max(storedUpTo + 2, DENSE * count);

function* rowsOf(parts: Points[], grid: Grid, how: Consolidation): Task<Series> {
  return yield* consolidate(yield* fromParts(parts, { until: grid.end, groupedBy: grid.step }), grid, how);
}

/** The stretch in which a sample seems to hold through an empty step, out to the dense steps on both sides. */
function stretchWithHolds(rows: Series): Period | undefined {
  const { times, ends, values } = rows;
  const isHeld = (value: number, n: number) => weightAt(rows, n) === 0 && !Number.isNaN(value);
  let [first, last] = [values.findIndex(isHeld), values.findLastIndex(isHeld)];
  if (first < 0) return undefined;
  while (first > 0 && weightAt(rows, first) < DENSE) first--;
  while (last < times.length - 1 && weightAt(rows, last) < DENSE) last++;
  return { start: times[first] ?? 0, end: ends[last] ?? 0 };
}

const mended = (rows: Series, better: Series, isDoubtful: (step: number) => boolean): Series => ({
  ...rows,
  values: rows.values.map((value, n) => (isDoubtful(n) ? (better.values[n] ?? NaN) : value)),
});

/** Consolidated series that are not yet certain, and the further requests that make them so. */
class Drafts {
  readonly rows = new Map<string, Series>();

  constructor(
    private readonly store: SampleStore,
    private readonly grid: Grid,
    private readonly how: Consolidation,
    private readonly workspace: Workspace,
  ) {}

  /** Groups do not tell which of several series has the first or the last sample of a step. */
  async settleOrder(names: string[]): Promise<void> {
    const { store, grid, how, workspace } = this;
    for await (const { name, parts } of store.groups(names, grid, how, true)) {
      const [rows, merged] = [this.rows.get(name), await workspace.run(rowsOf(parts, grid, how))];
      if (rows)
        this.rows.set(
          name,
          mended(rows, merged, (n) => weightAt(merged, n) > 0),
        );
      workspace.release(lengthOf(parts));
    }
  }

  /** Nor do they tell when the last sample of a step was taken, or its value. So what holds after it is read. */
  async settleHolds(): Promise<void> {
    const { store, grid, how, workspace } = this;
    const read = upTo(MOST_SAMPLES_FOR_HOLDS, store, workspace, () => undefined);
    const doubts = [...this.rows].flatMap(([name, rows]) => {
      const stretch = stretchWithHolds(rows);
      return stretch ? { name, ...stretch } : [];
    });
    for (const alike of groupBy(doubts, ({ start, end }) => `${start} ${end}`).values()) {
      const { start = 0, end = 0 } = alike[0] ?? {};
      const names = alike.map(({ name }) => name);
      for await (const answer of readWithMargins(names, { start, end }, workspace, read)) {
        const rows = this.rows.get(answer.name);
        if (!rows || 'error' in answer) continue;
        const exact = await workspace.run(consolidate(answer.series, grid, how));
        const isDoubtful = (n: number) =>
          weightAt(rows, n) === 0 && (rows.starts[n] ?? 0) >= start && (rows.ends[n] ?? 0) <= end;
        this.rows.set(answer.name, mended(rows, exact, isDoubtful));
        workspace.release(answer.series.times.length);
      }
    }
  }
}

/** Has the store consolidate these series. Returns the names of those that turn out too sparse for it. */
export async function* readGroups(
  store: SampleStore,
  names: string[],
  window: Window,
  workspace: Workspace,
): AsyncGenerator<Answer, string[]> {
  const how = window.consolidation ?? 'average';
  const drafts = new Drafts(store, window, how, workspace);
  const sparse: string[] = [];
  const unordered: string[] = [];
  for await (const { name, parts } of store.groups(names, window, how, false)) {
    const isDense = parts.some((part) => storedCount(part) >= fewestToGroup(window));
    const rows = isDense ? await workspace.run(rowsOf(parts, window, how)) : undefined;
    workspace.release(lengthOf(parts));
    if (!rows) {
      sparse.push(name);
      continue;
    }
    workspace.hold(rows.times.length);
    const isUnordered = parts.length > 1 && (how === 'first' || how === 'last');
    if (isUnordered) unordered.push(name);
    if (isUnordered || stretchWithHolds(rows)) drafts.rows.set(name, rows);
    else yield { name, series: rows };
  }
  await drafts.settleOrder(unordered);
  await drafts.settleHolds();
  for (const [name, series] of drafts.rows) yield { name, series };
  return sparse;
}
