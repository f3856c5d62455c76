import * as replies from '@metricat/replies';
import { z } from 'zod';
import { ask } from '../api/client';
import { exactly } from '../api/exactly';

const MOST_SERIES = 100;
const MOST_CANDIDATES = 2000;

const tagged = z.array(
  z.object({
    target: z.string(),
    tags: z.object({ origin: z.string(), source: z.string(), metric: z.string() }),
  }),
);

/** The entries whose paths these rendered series have, if there are a few and all can be found. */
export async function entriesBehind(
  rendered: unknown,
  signal: AbortSignal,
): Promise<replies.Series[] | undefined> {
  const series = tagged.min(1).max(MOST_SERIES).safeParse(rendered).data;
  if (!series) return undefined;
  const anyOf = (tag: keyof replies.Entry) => exactly(...new Set(series.map(({ tags }) => tags[tag])));
  const query = {
    origin: anyOf('origin'),
    source: anyOf('source'),
    name: anyOf('metric'),
    details: 'true',
    limit: MOST_CANDIDATES,
  };
  const candidates = await ask('GET', 'catalog/series', replies.series, { query, signal }).catch(() => []);
  const entries = series.flatMap(({ target }) => candidates.find(({ path }) => path === target) ?? []);
  return entries.length === series.length ? entries : undefined;
}
