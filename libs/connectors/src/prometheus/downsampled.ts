import { inSlices, type Task } from '@metricat/base';
import { type Consolidation, fromRows, type Period, type Points, stitch } from '@metricat/series';
import type { Found, Window } from '../reading/reading';
import { sizeOf } from './matrix';
import type { Aggregate, Buckets, Querier } from './querier';

const [FIVE_MINUTES, HOUR] = [300, 3600];
const RESOLUTIONS = [
  { seconds: FIVE_MINUTES, words: '5 minutes' },
  { seconds: HOUR, words: '1 hour' },
];
/** Thanos downsamples a block once it spans 40 hours, so later than this there are only raw ones. */
const YOUNGEST = 86_400;
/** All that a downsampled block keeps besides the average. */
const AGGREGATES: Partial<Record<Consolidation, Aggregate>> = { max: 'max', min: 'min', sum: 'sum' };

const oldPartOf = ({ start, end }: Period): Period => ({
  start,
  end: Math.min(end, Date.now() / 1000 - YOUNGEST),
});

/** Which five minutes of a period's hours have points. */
class Coverage {
  private readonly origin: number;
  private readonly slots: Uint8Array;

  constructor(private readonly period: Period) {
    this.origin = period.start - (period.start % HOUR);
    this.slots = new Uint8Array(Math.max(this.slotOf(period.end + HOUR) + 1, 0));
  }

  add({ times }: Points): Task<void> {
    return inSlices(times.length, (from, to) => {
      for (const time of times.subarray(from, to)) this.slots[this.slotOf(time)] = 1;
    });
  }

  lacks(start: number, seconds: number): boolean {
    for (let slot = this.slotOf(start); slot < this.slotOf(start + seconds); slot++)
      if (this.slots[slot]) return false;
    return true;
  }

  /** The starts of the first and the last row of this length that it lacks, if there is one. */
  lacking(seconds: number): number[] {
    const { start, end } = this.period;
    let [first, last] = [start - (start % seconds), end - (end % seconds)];
    while (first <= last && !this.lacks(first, seconds)) first += seconds;
    while (first < last && !this.lacks(last, seconds)) last -= seconds;
    return first <= last ? [first, last] : [];
  }

  private slotOf(time: number): number {
    return Math.floor((time - this.origin) / FIVE_MINUTES);
  }
}

/** In whole hours, so that the finer rows tell which of the coarser ones are needed. */
function bucketsOver(times: number[], seconds: number): Buckets {
  const [from, to] = [Math.floor(Math.min(...times) / HOUR), Math.floor(Math.max(...times) / HOUR) + 1];
  return { first: from * HOUR * 1000, length: seconds * 1000, count: ((to - from) * HOUR) / seconds };
}

/**
 * Fills what raw samples lack from Thanos's downsampled blocks. It reads the coarsest blocks that a query
 * allows, so each resolution has a query of its own, of which only the rows with nothing finer are kept.
 */
export async function withDownsampled(querier: Querier, raw: Found[], window: Window): Promise<Found[]> {
  const { workspace, traits } = querier;
  const period = oldPartOf(window);
  if (period.end < period.start) return raw;
  const all = raw.map((found) => ({ found, coverage: new Coverage(period) }));
  for (const { found, coverage } of all) await workspace.run(coverage.add(found.series));

  const aggregate = AGGREGATES[window.consolidation ?? 'average'] ?? 'avg';
  for (const { seconds, words } of RESOLUTIONS) {
    const lacking = all.filter(({ coverage }) => coverage.lacking(seconds).length > 0);
    if (lacking.length === 0 || !(await traits.hasDownsampledBlocks())) break;
    const names = lacking.map(({ found }) => found.name);
    const buckets = bucketsOver(
      lacking.flatMap(({ coverage }) => coverage.lacking(seconds)),
      seconds,
    );
    const matrix = await querier.overTime(aggregate, names, buckets, seconds);

    for (const each of lacking) {
      const { found, coverage } = each;
      const points = matrix.get(found.name);
      if (!points) continue;
      const isNew = (_: number, i: number) => coverage.lacks(points.times[i] ?? NaN, seconds);
      const rows = fromRows(
        { times: points.times.filter(isNew), values: points.values.filter(isNew) },
        seconds,
        'start',
      );
      await workspace.run(coverage.add(points));
      if (!rows.times.some((time) => time + seconds > window.start && time <= window.end)) continue;

      const { series } = await workspace.run(stitch([found.series, rows], window));
      workspace.hold(series.times.length);
      workspace.release(found.series.times.length);
      const warning = `some points are downsampled to ${words}, since the server has nothing finer for their time`;
      each.found = { ...found, series, warnings: [...(found.warnings ?? []), warning] };
    }
    workspace.release(sizeOf(matrix));
  }
  return all.map(({ found }) => found);
}

/** Those of the series that the server consolidated in these buckets for which downsampled blocks have no more. */
export async function thoseAllRaw(querier: Querier, all: Found[], buckets: Buckets): Promise<Found[]> {
  const lacking = all.filter(({ series }) => {
    const lastBucket = (buckets.first + (buckets.count - 1) * buckets.length) / 1000;
    return series.times[buckets.count - 1] !== lastBucket;
  });
  const isOld = buckets.first / 1000 < Date.now() / 1000 - YOUNGEST;
  if (lacking.length === 0 || !isOld || !(await querier.traits.hasDownsampledBlocks())) return all;

  const coarsest = await querier.overTime(
    'count',
    lacking.map(({ name }) => name),
    buckets,
    HOUR,
  );
  return all.filter(({ name, series }) => {
    const filled = new Set(series.times);
    return coarsest.get(name)?.times.every((time) => filled.has(time)) ?? true;
  });
}
