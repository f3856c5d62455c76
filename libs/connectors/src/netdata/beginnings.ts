import { groupBy } from '@metricat/base';
import type { Period } from '@metricat/series';
import type { ChartData } from './chart-data';

/** How many rows to look back, in turn, before the whole of a tier is searched. */
const REACHES = [60, 86_400];
const GROUPS_PER_LOOK = 2000;

/** The agent keeps each dimension in several tiers, each coarser and longer than the one before. */
export interface Tier {
  number: number;
  step: number;
}

/** A dimension, and the first group of rows in which it has a value. */
interface Sighting extends Period {
  id: string;
}

async function look(
  data: ChartData,
  ids: string[],
  tier: Tier,
  period: Period,
  points: number,
): Promise<Sighting[]> {
  const found = await data.ask(
    ids,
    { ...period, tier: tier.number, points },
    ({ rows, step, valuesRead }) => ({
      sightings: [...rows].flatMap(([id, { times, values }]) => {
        const end = times[values.findIndex((value) => !Number.isNaN(value))];
        return end === undefined ? [] : { id, start: end - step, end };
      }),
      // For a dimension that the tier has nothing of, the agent answers from another.
      isMixed: valuesRead?.some((count, number) => count > 0 && number !== tier.number),
      isForeign: valuesRead?.[tier.number] === 0,
    }),
  );
  if (!found || found.isForeign) return [];
  if (!found.isMixed || ids.length === 1) return found.sightings;
  const alone = [];
  for (const id of ids) alone.push(...(await look(data, [id], tier, period, points)));
  return alone;
}

/** The first row with a value, by ever closer looks. */
async function* firstRows(
  data: ChartData,
  ids: string[],
  tier: Tier,
  period: Period,
): AsyncGenerator<Sighting> {
  const sightings = await look(data, ids, tier, period, GROUPS_PER_LOOK);
  for (const together of groupBy(sightings, ({ end }) => end).values()) {
    const { start, end } = together[0] ?? period;
    const isClosest = end - start <= tier.step || end - start >= period.end - period.start;
    if (isClosest) yield* together;
    else
      yield* firstRows(
        data,
        together.map(({ id }) => id),
        tier,
        { start, end },
      );
  }
}

/**
 * When the values of each dimension begin in a tier, which the API does not tell. A time before `since` may be
 * given as -Infinity, and a dimension with no value in `kept` is left out.
 */
export async function beginnings(
  data: ChartData,
  ids: string[],
  tier: Tier,
  { since, kept }: { since: number; kept: Period },
): Promise<Map<string, number>> {
  const found = new Map<string, number>();
  const missing = () => ids.filter((id) => !found.has(id));
  for (const reach of REACHES) {
    if (since < kept.start || missing().length === 0) break;
    const before = { start: since - reach * tier.step, end: since };
    for (const { id } of await look(data, missing(), tier, before, 1)) found.set(id, -Infinity);
  }
  if (missing().length === 0) return found;
  const whole = { start: kept.start - tier.step, end: kept.end };
  for await (const { id, start } of firstRows(data, missing(), tier, whole)) found.set(id, start);
  return found;
}
