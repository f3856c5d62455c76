import { isoTime, type Series } from '@metricat/replies';
import type { Period } from './period';

export interface View {
  period: Period;
  /** The most points for a series. */
  sample: number;
  /** Counters are left as totals. */
  isRaw: boolean;
}

export const isRate = ({ kind }: Series, { isRaw }: View): boolean => kind === 'counter' && !isRaw;

export const pointsRequest = (entries: Series[], view: View) => ({
  start_time: isoTime(view.period.start),
  end_time: isoTime(view.period.end),
  sample: view.sample,
  fill: true,
  graph: {
    groups: [
      {
        series: entries.map((entry) => ({
          origin: entry.origin,
          source: entry.source,
          metric: entry.metric,
          aggregators: isRate(entry, view) ? [{ name: 'counter_rate' }] : undefined,
        })),
      },
    ],
  },
});

export const renderRequest = (targets: string[], { period, sample }: View) =>
  new URLSearchParams([
    ...targets.map((target) => ['target', target]),
    ['from', String(period.start)],
    ['until', String(period.end)],
    ['tz', Intl.DateTimeFormat().resolvedOptions().timeZone],
    ['maxDataPoints', String(sample)],
    ['format', 'json'],
  ]);
