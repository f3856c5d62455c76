import { fromParts, type Period, type Points } from '@metricat/series';
import type { Answer, Found, Workspace } from './reading';
import { lengthOf } from './sample-store';

const SHORTEST_MARGIN = 300;
const LONGEST_MARGIN = 31 * 86_400;
/** With fewer samples than this in sight, their spacing may be longer than the margin. */
const FEWEST_SAMPLES = 8;

/** What a back end has under a name in some period: the samples of one series, or of several that it merges. */
export type Sampled = (Omit<Found, 'series'> & { parts: Points[] }) | { name: string; error: Error };

function widened({ start, end }: Period, share: number, shortest: number): Period {
  const margin = Math.min(Math.max(Math.ceil((end - start) * share), shortest), LONGEST_MARGIN);
  return { start: Math.max(start - margin, 0), end: end + margin };
}

/** The period to ask a store of samples for: what holds at its start, and what is a gap, depends on samples outside. */
export const withMargins = (period: Period): Period => widened(period, 1 / 20, SHORTEST_MARGIN);

export const withWideMargins = (period: Period): Period => widened(period, 4, 20 * SHORTEST_MARGIN);

/**
 * Reads samples with margins, and again with wider ones for the series that have too few to tell their spacing.
 * That includes those with none: the period may lie between two samples.
 */
export async function* readWithMargins(
  names: string[],
  period: Period,
  workspace: Workspace,
  read: (names: string[], period: Period) => AsyncIterable<Sampled>,
): AsyncGenerator<Answer> {
  const sparse: string[] = [];
  async function* pass(some: string[], asked: Period, fewest: number): AsyncGenerator<Answer> {
    for await (const sampled of read(some, asked)) {
      if ('error' in sampled) {
        yield sampled;
        continue;
      }
      const { parts, ...about } = sampled;
      const count = parts.reduce((most, { times }) => Math.max(most, times.length), 0);
      if (count < fewest) {
        workspace.release(lengthOf(parts));
        sparse.push(sampled.name);
        continue;
      }
      yield { ...about, series: await workspace.run(fromParts(parts, { until: period.end })) };
    }
  }
  yield* pass(names, withMargins(period), FEWEST_SAMPLES);
  if (sparse.length > 0) yield* pass(sparse, withWideMargins(period), 0);
}
