import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { serverClock } from '../api/server-clock';

export const RANGES = ['5m', '15m', '1h', '6h', '1d', '7d', '30d', '1y'];
export const REFRESHES = ['off', '5s', '15s', '1m', '5m'];

/** What a link to another chart carries over. */
export const PERIOD_KEYS = ['range', 'until', 'zoom', 'refresh', 'raw'];

const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, mo: 30 * 86_400, y: 365 * 86_400 };
const SPAN = /(\d+)(mo|[smhdy])/g;

/** In epoch seconds. */
export interface Period {
  start: number;
  end: number;
}

/** Of "1d 12h", or 0 if it is no span. */
const secondsIn = (span: string): number =>
  span.replace(SPAN, '').trim() === ''
    ? [...span.matchAll(SPAN)].reduce(
        (sum, [, count, unit = '']) => sum + Number(count) * (SECONDS[unit] ?? 0),
        0,
      )
    : 0;

/** What the URL says of time, with the defaults for what it lacks or garbles. */
export function timeChoiceOf(state: URLSearchParams) {
  const [range, refresh] = [state.get('range') ?? '', state.get('refresh') ?? ''];
  const until = Math.floor(Date.parse(state.get('until') ?? '') / 1000);
  const [start = 0, end = 0] =
    /^(\d{1,10})-(\d{1,10})$/
      .exec(state.get('zoom') ?? '')
      ?.slice(1)
      .map(Number) ?? [];
  return {
    range: secondsIn(range) > 0 ? range : '1h',
    refresh: REFRESHES.includes(refresh) ? refresh : '1m',
    until: until > 0 ? until : undefined,
    zoom: start < end ? { start, end } : undefined,
  };
}

export const zoomTo = ({ start, end }: Period) => ({ zoom: `${start}-${end}` });

let readsUnderWay = 0;

/** A refresh replaces what is being read, so a store that is slower than the refreshes would never be seen. */
export function holdingRefreshes<T>(read: Promise<T>): Promise<T> {
  readsUnderWay++;
  return read.finally(() => readsUnderWay--);
}

export interface Timing {
  period: Period;
  /** Rises whenever the same period should be read again. */
  round: number;
  /** How many of those someone asked for. */
  retries: number;
  refresh: () => void;
}

/** One period for all charts of a page, which moves on with the clock unless its end is fixed. */
export function useTiming(state: URLSearchParams, subject?: unknown): Timing {
  const { range, refresh, until, zoom } = timeChoiceOf(state);
  const [round, setRound] = useState(0);
  const [retries, setRetries] = useState(0);
  const next = () => setRound((last) => last + 1);
  const everyMs = until || zoom ? 0 : secondsIn(refresh) * 1000;

  useLayoutEffect(() => {
    if (!everyMs) return;
    const tick = () => document.hidden || readsUnderWay > 0 || next();
    const timer = setInterval(tick, everyMs);
    document.addEventListener('visibilitychange', tick);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', tick);
    };
  }, [everyMs]);

  const period = useMemo(() => {
    const end = until ?? serverClock.seconds();
    return zoom ?? { start: Math.max(end - secondsIn(range), 0), end };
  }, [range, until, zoom?.start, zoom?.end, round, JSON.stringify(subject)]);
  function retry(): void {
    setRetries((last) => last + 1);
    next();
  }
  return { period, round, retries, refresh: retry };
}
