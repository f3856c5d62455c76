import type { Period } from '@metricat/series';
import type { Window } from '../reading/reading';
import { beginnings, type Tier } from './beginnings';
import type { ChartData, DataReply } from './chart-data';

/** A finer tier that begins within so many of its rows after a period still has a say in how to read it. */
const ROWS_OF_FORESIGHT = 86_400;

/** The whole rows of one tier from `start` to `end`. */
export interface Stretch extends Period {
  tier: Tier;
}

/** What a first look tells of some dimensions of a chart. */
export type Outline = Omit<DataReply, 'rows'>;

interface Holding {
  tier: Tier;
  since: number;
}

const floorTo = (time: number, step: number) => Math.floor(time / step) * step;
const ceilTo = (time: number, step: number) => Math.ceil(time / step) * step;

export const rowsIn = ({ start, end, tier }: Stretch): number => (end - start) / tier.step;

/** Oldest first. A coarse row that reaches into a finer tier is kept whole, so no time is covered twice. */
function stretchesOf(finestFirst: Holding[], period: Period): Stretch[] {
  const stretches: Stretch[] = [];
  for (const [n, { tier, since }] of [...finestFirst.entries()].reverse()) {
    const start = Math.max(floorTo(Math.max(since, period.start), tier.step), stretches.at(-1)?.end ?? 0);
    const end = ceilTo(Math.min(finestFirst[n - 1]?.since ?? Infinity, period.end), tier.step);
    if (start < Math.min(end, period.end)) stretches.push({ tier, start, end });
  }
  return stretches;
}

async function tierOf(
  data: ChartData,
  ids: string[],
  number: number,
  outline: Outline,
): Promise<Tier | undefined> {
  if (number === 0) return { number, step: outline.finestStep };
  const { start } = outline.kept;
  const oneRow = { start, end: start, tier: number, points: 1 };
  return data.ask(ids, oneRow, ({ step }) => ({ number, step }));
}

/** For each dimension, the tiers that have values of a time before any finer one does. */
async function holdingsOf(
  data: ChartData,
  ids: string[],
  outline: Outline,
  { start, end }: Period,
): Promise<Map<string, Holding[]>> {
  const holdings = new Map(ids.map((id): [string, Holding[]] => [id, []]));
  const coveredSince = (id: string) => holdings.get(id)?.at(-1)?.since ?? Infinity;
  const kept = {
    ...outline.kept,
    end: Math.min(outline.kept.end, end + ROWS_OF_FORESIGHT * outline.finestStep),
  };

  for (let number = 0; number < (outline.valuesRead?.length ?? 1); number++) {
    const lacking = ids.filter((id) => coveredSince(id) > Math.max(start, kept.start));
    if (lacking.length === 0) break;
    const tier = await tierOf(data, ids, number, outline);
    if (!tier) continue;
    for (const [id, since] of await beginnings(data, lacking, tier, { since: start, kept })) {
      // A coarse row round the first fine one has nothing older to tell.
      if (since + tier.step < coveredSince(id)) holdings.get(id)?.push({ tier, since });
    }
  }
  return holdings;
}

/**
 * For each dimension, the finest rows that the agent has of the window. Left to itself, it would choose a tier by the
 * number of points, and interpolate where it falls back on a coarser one.
 */
export async function planReading(
  data: ChartData,
  ids: string[],
  outline: Outline,
  window: Window,
): Promise<Map<string, Stretch[]>> {
  const { kept, finestStep } = outline;
  // Past that many empty rows the reply is consolidated anyway, so more of them would change nothing.
  const lastOfUse = kept.end + (window.sample + 1) * finestStep;
  const present = Math.max(Math.floor(Date.now() / 1000), kept.end);
  const period = { start: window.start, end: Math.min(window.end, lastOfUse, present) };
  const holdings = await holdingsOf(data, ids, outline, window);
  return new Map(Array.from(holdings, ([id, own]) => [id, stretchesOf(own, period)]));
}
