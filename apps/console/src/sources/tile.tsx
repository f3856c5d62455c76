import { formatCount } from '@metricat/base';
import { formatQuantity, keyOf, type Series } from '@metricat/replies';
import { useMemo, useRef } from 'preact/hooks';
import { type Load, useLoad } from '../api/use-load';
import { shared } from '../charts/chart-heading';
import { nameTogether } from '../charts/naming';
import type { Timing } from '../charts/period';
import { Plot } from '../charts/plot';
import { readEntries, type Reading } from '../charts/reading';
import { Swatch } from '../charts/readout';
import { hasValues, type Trace, tracesOf } from '../charts/traces';
import { messagesOf, ProviderLink, Retry, useFailingBehind } from '../charts/troubles';
import { MetricName } from '../components/metric-name';
import { RESULT } from '../search/results';
import { useIsNear } from './use-is-near';

export const MOST_LINES = 24;
const SAMPLE = 180;
/** Tiles that only fly past ask for nothing. */
const SETTLING_MS = 80;

const peakOf = ({ points }: Trace): number => Math.max(0, ...points.map(([, value]) => Math.abs(value ?? 0)));

/** There is room for only a few, so the highest lines come first. */
function Key({ traces, total }: { traces: Trace[]; total: number }) {
  const [only] = traces;
  if (only && total === 1) {
    const [, last] = only.points.findLast(([, value]) => value !== null) ?? [];
    return (
      <p class="tile-key">
        Last <strong>{formatQuantity(last, only.unit)}</strong> {only.unit.caption}
      </p>
    );
  }
  return (
    <p class="tile-key">
      {total > traces.length && (
        <strong>
          {traces.length} of {formatCount(total)} series
        </strong>
      )}
      {traces
        .toSorted((a, b) => peakOf(b) - peakOf(a))
        .map(({ key, color, label }) => (
          <span key={key}>
            <Swatch color={color} /> {label}
          </span>
        ))}
    </p>
  );
}

interface BodyProps {
  title: string;
  load: Load<Reading | undefined>;
  total: number;
  onRetry: () => void;
}

function Body({ title, load: { data: reading, error }, total, onRetry }: BodyProps) {
  const traces = useMemo(() => tracesOf(reading?.lines ?? []), [reading]);
  const failing = useFailingBehind(reading);
  const [failure = error?.message] = reading ? messagesOf(reading, true) : [];
  const [warning] = reading ? messagesOf(reading, false) : [];
  const [provider] = failing;
  const trouble = (failure ?? provider) && (
    <p class="tile-trouble" title={failure ?? provider?.error ?? undefined}>
      <span class="name">
        {provider ? (
          <>
            <ProviderLink provider={provider} /> is failing
          </>
        ) : (
          failure
        )}
      </span>
      <Retry providers={failing} onRetry={onRetry} />
    </p>
  );
  if (!reading || !traces.some(hasValues))
    return (
      <div class="tile-blank">
        {trouble ??
          (reading &&
            `No data in ${total > traces.length ? `the first ${traces.length} of ${formatCount(total)} series` : 'this range'}`)}
      </div>
    );
  return (
    <>
      <Plot label={`Chart of ${title}`} traces={traces} period={reading.view.period} isSmall />
      {trouble ?? <Key traces={traces} total={total} />}
      {warning && (
        <p class="warning name" title={warning}>
          {warning}
        </p>
      )}
    </>
  );
}

export interface TileProps {
  title: string;
  link: string;
  entries: Series[];
  timing: Timing;
  isRaw: boolean;
  /** In place of the origin, on a page with several. */
  showsSource: boolean;
  /** In place of the help text. */
  note?: string;
}

export function Tile({ title, link, entries, timing, isRaw, showsSource, note }: TileProps) {
  const element = useRef<HTMLElement>(null);
  const isNear = useIsNear(element);
  const shown = entries.slice(0, MOST_LINES);
  const view = { period: timing.period, sample: SAMPLE, isRaw };

  // Out of sight, it drops a read that is under way, keeps what it has, and catches up when it comes back.
  const last = useRef<{ key?: string; reading?: Reading }>({});
  const key = isNear ? JSON.stringify([shown.map(keyOf), view, timing.round]) : last.current.key;
  async function read(signal: AbortSignal): Promise<Reading | undefined> {
    if (key !== last.current.key) last.current = { key, reading: await readEntries(shown, view, signal) };
    return last.current.reading;
  }
  const load = useLoad(read, key, { delayMs: SETTLING_MS });

  const help = shared(entries, ({ help }) => help);
  return (
    <article class="card tile" ref={element} aria-label={title}>
      <header>
        <h3>
          <a
            class={RESULT}
            href={link}
            title={entries.length > 1 ? nameTogether(shown).title : entries[0]?.metric}
          >
            <MetricName metric={title} />
          </a>
        </h3>
        <p class="hint name" title={[note, help].filter(Boolean).join('\n')}>
          {note ?? help}
        </p>
        <span class="badge" title={entries[0]?.source}>
          {entries[0]?.[showsSource ? 'source' : 'origin']}
        </span>
      </header>
      <div class="loaded" aria-busy={isNear && load.isLoading}>
        <Body title={title} load={load} total={entries.length} onRetry={timing.refresh} />
      </div>
    </article>
  );
}
