import { z } from 'zod';
import { BackendError } from '../backend.error';
import type { HttpClient } from '../http/http-client';
import { collect, conform, readItems, unexpected } from '../json/json-reader';
import { splitPath } from '../path-name';
import { finiteOrNull, type Readings, type Window } from '../reading/legacy';
import { type Aggregator, labelOf, requestFor } from './aggregators';

const dataAnswers = z.array(
  z.object({
    results: z.array(
      z.object({
        name: z.string(),
        tags: z.record(z.string(), z.array(z.string())),
        values: z.array(z.tuple([z.number(), z.unknown()])),
      }),
    ),
  }),
);

function targetOf(name: string) {
  const [tag, value, rest] = splitPath(name) ?? ['', '', ''];
  const slash = rest.lastIndexOf('/');
  return { name, tag, value, metric: rest.slice(0, slash), label: rest.slice(slash + 1) };
}

/** Series that share this can be told apart, in one answer, by their metric and their tag's value. */
export function batchKeyOf(name: string): string {
  const { tag, label } = targetOf(name);
  return `${tag}/${label}`;
}

export async function queryDatapoints(
  client: HttpClient,
  aggregators: Aggregator[],
  names: string[],
  window: Window,
): Promise<Readings> {
  const targets = names.map(targetOf);
  const aggregator = aggregators.find((candidate) => labelOf(candidate) === targets[0]?.label);
  if (!aggregator) throw new BackendError('its aggregator is no longer in the settings', 404);

  const body = {
    start_absolute: window.start * 1000,
    end_absolute: window.end * 1000,
    time_zone: 'UTC',
    metrics: targets.map(({ metric, tag, value }) => ({
      name: metric,
      tags: { [tag]: [value] },
      aggregators: [requestFor(aggregator, window.step)],
    })),
  };
  const results = await client.read({ path: 'api/v1/datapoints/query', body }, async (reply) => {
    const answers = conform(await collect(readItems(reply.body, ['queries'])), dataAnswers);
    if (answers.length !== names.length)
      throw unexpected(`it answers ${answers.length} of ${names.length} queries`);
    return answers.flatMap((answer) => answer.results);
  });
  return new Map(
    targets.map(({ name, metric, tag, value }) => [
      name,
      results
        .filter((result) => result.name === metric && result.tags[tag]?.includes(value))
        .flatMap((result) => result.values)
        .map(([time, number]) => [time / 1000, finiteOrNull(number)]),
    ]),
  );
}
