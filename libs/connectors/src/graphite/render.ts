import { finiteOrNull } from '@metricat/series';
import { z } from 'zod';
import { hasStatus } from '../backend.error';
import type { HttpClient } from '../http/http-client';
import { conform, readItems } from '../json/json-reader';
import type { Readings, Window } from '../points';

const renderedSeries = z.array(
  z.object({ target: z.string(), datapoints: z.array(z.tuple([z.unknown(), z.number()])) }),
);

/*
 * Graphite servers differ in what can be escaped, and answer a wrong escape with another series. So
 * each unusual character becomes a wildcard, and the series is picked from the answer by its name.
 */
const pathTarget = (name: string): string => name.replace(/[^\w.-]/gu, '?');

function tagTarget(name: string): string {
  const matchers = `name=${name}`.split(';').flatMap((tag) => {
    const [, key, value = ''] = /^([\w.-]+)=(.*)$/s.exec(tag) ?? [];
    if (key === undefined) return [];
    return /^[\w.:/-]+$/.test(value) ? `'${key}=${value}'` : `'${key}=~${value.replace(/[^\w-]+/gu, '.+')}$'`;
  });
  return `seriesByTag(${matchers.join(',')})`;
}

/** Asks for every point: `maxDataPoints` would shift their times, and could only average them. */
export async function render(
  client: HttpClient,
  names: string[],
  isTagged: (name: string) => boolean,
  window: Window,
): Promise<Readings> {
  // Graphite starts with the point after `from`.
  const body = new URLSearchParams({
    format: 'json',
    from: String(Math.max(window.start - 1, 0)),
    until: String(window.end),
  });
  for (const target of new Set(names.map((name) => (isTagged(name) ? tagTarget(name) : pathTarget(name)))))
    body.append('target', target);

  const readings: Readings = new Map();
  const answers = client.stream({ path: 'render', body }, async function* (reply) {
    for await (const items of readItems(reply.body, [])) yield* conform(items, renderedSeries);
  });
  try {
    for await (const { target, datapoints } of answers)
      if (names.includes(target))
        readings.set(
          target,
          datapoints.map(([value, time]) => [time, finiteOrNull(value)]),
        );
  } catch (error) {
    // carbonapi can be set to say so with a 404 when nothing matches.
    if (!(hasStatus(error, 404) && /no metrics found/i.test(String(error)))) throw error;
  }
  return readings;
}
