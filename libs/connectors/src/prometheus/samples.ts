import type { Consolidation } from '@metricat/series';
import { z } from 'zod';
import type { HttpClient } from '../http/http-client';
import { finiteOrNull, type Point, type Window } from '../reading/legacy';
import { call } from './prometheus-api';
import { formatSeries, type Labels, NAME, selectorFor } from './selector';

const sample = z.tuple([z.number(), z.string()]);
const results = z.array(
  z.object({
    metric: z.record(z.string(), z.string()),
    value: sample.optional(),
    values: z.array(sample).default([]),
  }),
);

/** PromQL has none for the first. */
const FUNCTIONS: Partial<Record<Consolidation, string>> = {
  average: 'avg',
  last: 'last',
  max: 'max',
  min: 'min',
  sum: 'sum',
};
/** Up to here, fetching every sample is quicker than counting them first. */
const SHORT_RANGE = 6 * 3600;
/** Prometheus refuses more. */
const MAX_STEPS = 11_000;

async function query(
  client: HttpClient,
  labels: Labels,
  path: string,
  parameters: Record<string, string>,
): Promise<Point[]> {
  // Functions drop the name, which the selector has settled anyway.
  const identity = (some: Labels) => formatSeries({ ...some, [NAME]: '' });
  const series = await call(client, {
    path,
    // Without nocache, VictoriaMetrics moves the steps.
    parameters: Object.entries({ ...parameters, nocache: '1' }),
    route: ['data', 'result'],
    items: results,
    keep: ({ metric, value, values }) =>
      identity(metric) !== identity(labels) ? [] : value ? [value] : values,
  });
  return series.flat().map(([time, value]) => [time, finiteOrNull(Number(value))]);
}

/** The samples as they were stored, or if there are too many, their consolidation by the server. */
export async function readSamples(client: HttpClient, labels: Labels, window: Window): Promise<Point[]> {
  const { start, end, step } = window;
  const selector = selectorFor(labels);
  // Prometheus 3 leaves out a sample on the left edge.
  const whole = { query: `${selector}[${end - start + 1}s]`, time: String(end) };
  const fn = FUNCTIONS[window.consolidation];
  const steps = Math.ceil((end - start) / step);
  if (!fn || end - start <= SHORT_RANGE || steps > MAX_STEPS) return query(client, labels, 'query', whole);

  const [counted] = await query(client, labels, 'query', {
    ...whole,
    query: `count_over_time(${whole.query})`,
  });
  if ((counted?.[1] ?? 0) <= window.sample) return query(client, labels, 'query', whole);

  // Each step is evaluated at its last millisecond, and stamped with its start. The last one stops at the end.
  const startOf = (position: number) => start + position * step;
  const over = (milliseconds: number) => `${fn}_over_time(${selector}[${milliseconds}ms])`;
  const earlier =
    steps < 2
      ? []
      : await query(client, labels, 'query_range', {
          query: over(step * 1000),
          start: (startOf(1) - 0.001).toFixed(3),
          end: (startOf(steps - 1) - 0.001).toFixed(3),
          step: String(step),
        });
  const [last] = await query(client, labels, 'query', {
    ...whole,
    query: over((end - startOf(steps - 1)) * 1000 + 1),
  });
  const values = new Map(earlier.map(([time, value]) => [Math.round((time - start) / step) - 1, value]));
  values.set(steps - 1, last?.[1] ?? null);
  return Array.from({ length: steps }, (_, position) => [startOf(position), values.get(position) ?? null]);
}
