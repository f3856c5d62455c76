import { counted, formatCount } from '@metricat/base';
import * as replies from '@metricat/replies';
import { ask, type Query, send } from '../api/client';
import { useLoad } from '../api/use-load';
import type { Period } from '../charts/period';
import { selectionOf, type Subject } from '../charts/subject';
import { Loaded } from '../components/loaded';
import { Tile, type TileProps } from './tile';

const MOST_SHOWN = 4;
/** In standard deviations. */
const LEAST_UNUSUAL = 3;
const [SHORTEST_HISTORY, LONGEST_HISTORY] = [900, 86_400];
const LONGEST_OFFSET = 300;
/** Few enough to lie within the offset. A history that overlaps them learns the change too. */
const SMOOTH = 3;
const TYPING_PAUSE_MS = 300;
/** A ranking reads every series, so it does not follow a quick auto-refresh. */
const RANKING_SECONDS = 60;

/** Against the period on the screen, so that what stands out can be seen to. */
async function rank(filters: Query, { start, end }: Period, signal: AbortSignal) {
  const train = Math.min(Math.max(end - start, SHORTEST_HISTORY), LONGEST_HISTORY);
  const offset = Math.min(Math.ceil(train / 5), LONGEST_OFFSET);
  const query = {
    ...filters,
    time: end,
    train: `${train}s`,
    offset: `${offset}s`,
    smooth: SMOOTH,
    limit: MOST_SHOWN,
  };
  const reply = await send('GET', 'series/unusual', { query, signal });
  const scores = replies.unusual.parse(await reply.json()).filter(({ z }) => Math.abs(z) >= LEAST_UNUSUAL);
  const withEntry = async (score: (typeof scores)[number]) => {
    const query = { ...selectionOf(score), details: 'true' };
    return { ...score, entries: await ask('GET', 'catalog/series', replies.series, { query, signal }) };
  };
  const counts = replies.unscoredIn(reply.headers.get('X-Metricat-Unscored') ?? '');
  return {
    scored: Number(reply.headers.get('X-Total-Records')),
    unscored: Object.entries(replies.UNSCORED_REASONS).flatMap(([key, why]) =>
      counts[key] ? `${formatCount(counts[key])} ${why}` : [],
    ),
    top: await Promise.all(scores.map(withEntry)),
  };
}

type Ranked = Awaited<ReturnType<typeof rank>>['top'][number];

function describe({ z, mean, entries: [entry] }: Ranked): string {
  const unit = replies.unitOf(replies.unitAsRate(entry ?? {}));
  return `${z > 0 ? '▲' : '▼'} ${Math.abs(z).toFixed(0)}σ from ${replies.formatQuantity(mean, unit)}`;
}

interface UnusualProps extends Pick<TileProps, 'timing' | 'isRaw' | 'showsSource'> {
  filters: Query;
  isNow: boolean;
  linkToChart: (subject: Partial<Subject>) => string;
}

export function UnusualNow({ filters, isNow, linkToChart, ...look }: UnusualProps) {
  const { start, end } = look.timing.period;
  const moment = isNow ? Math.floor(end / RANKING_SECONDS) : end;
  const load = useLoad(
    (signal) => rank(filters, { start, end }, signal),
    [filters, moment, end - start, look.timing.retries],
    { delayMs: TYPING_PAUSE_MS },
  );
  const title = isNow ? 'Unusual now' : 'Unusual at the end of this period';
  return (
    <section class="group unusual" aria-label={title}>
      <h2>{title}</h2>
      <Loaded load={load}>
        {({ top, scored, unscored }) => (
          <>
            <p class="muted">
              {scored > 0 &&
                `${top.length > 0 ? 'The most unusual of' : 'Nothing stands out among'} ${counted(scored, 'series', 'series')}. `}
              {unscored.length > 0 && `Not scored: ${unscored.join(', ')}.`}
            </p>
            <div class="grid">
              {top.map((one) => (
                <Tile
                  key={replies.keyOf(one)}
                  {...look}
                  title={one.metric}
                  link={linkToChart({ entries: [one] })}
                  entries={one.entries}
                  note={describe(one)}
                />
              ))}
            </div>
          </>
        )}
      </Loaded>
    </section>
  );
}
