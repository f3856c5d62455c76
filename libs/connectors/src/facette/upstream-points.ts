import { CONSOLIDATIONS, finiteOrNull, type Point } from '@metricat/series';
import { z } from 'zod';
import { BackendError } from '../backend.error';
import type { HttpClient } from '../http/http-client';
import { readDocument } from '../json/json-reader';
import { splitPath } from '../path-name';
import type { Readings, Window } from '../points';

/** Lists the instances that a request for points has come through, so that a ring of them ends it. */
export const VIA_HEADER = 'x-metricat-via';

const answer = z.object({
  series: z.array(
    z.object({
      name: z.string(),
      points: z.array(z.tuple([z.number(), z.unknown()])).nullish(),
      error: z.string().optional(),
    }),
  ),
});

const timeOf = (seconds: number) => new Date(seconds * 1000).toISOString();

export function readUpstreamPoints(client: HttpClient, names: string[], window: Window): Promise<Readings> {
  const series = names.map((name) => {
    const [origin, source, metric] = splitPath(name) ?? [];
    return { name, origin, source, metric };
  });
  const body = {
    start_time: timeOf(window.start),
    end_time: timeOf(window.end),
    sample: window.sample,
    graph: {
      groups: [{ operator: 0, consolidate: CONSOLIDATIONS.indexOf(window.consolidation) + 1, series }],
    },
  };
  const request = { path: 'api/v1/series/points', body, headers: { [VIA_HEADER]: window.via.join(' ') } };
  return client.read(request, async (reply) => {
    const answered = (await readDocument(reply.body, answer)).series;
    const readingOf = (name: string): Point[] | Error => {
      const { points, error } = answered.find((candidate) => candidate.name === name) ?? {
        error: 'it left this series out',
      };
      if (error !== undefined) return new BackendError(`the upstream cannot read it: ${reply.quote(error)}`);
      return (points ?? []).map(([time, value]) => [time, finiteOrNull(value)]);
    };
    return new Map(names.map((name) => [name, readingOf(name)]));
  });
}
