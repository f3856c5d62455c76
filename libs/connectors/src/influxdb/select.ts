import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { BackendError } from '../backend.error';
import type { HttpClient, Reply } from '../http/http-client';
import { conform, readDocuments, unexpected } from '../json/json-reader';
import { finiteOrNull, type Point, type Readings, type Window } from '../reading/legacy';
import { indexOfUnescaped, parseSeriesKey } from './series-key';

const chunk = z.object({
  error: z.string().optional(),
  results: z
    .array(
      z.object({
        statement_id: z.int().default(0),
        error: z.string().optional(),
        partial: z.boolean().optional(),
        series: z
          .array(
            z.object({
              name: z.string(),
              tags: z.record(z.string(), z.string().nullable()).default({}),
              values: z.array(z.tuple([z.number(), z.unknown()])).nullish(),
            }),
          )
          .default([]),
      }),
    )
    .default([]),
});

interface Target {
  name: string;
  measurement: string;
  field: string;
  /** Exactly these, and no other. Without any, all series of the measurement are taken together. */
  tags: Map<string, string> | undefined;
}

const quoted = (mark: string, text: string) =>
  mark + text.replaceAll('\\', '\\\\').replaceAll(mark, `\\${mark}`).replaceAll('\n', '\\n') + mark;

function statementFor({ measurement, field, tags }: Target, window: Window, isConsolidated: boolean): string {
  const { start, end, step, sample, consolidation } = window;
  const column = `${quoted('"', field)}::field`;
  const conditions = [...(tags ?? [])].map(
    ([key, value]) => `${quoted('"', key)}::tag = ${quoted("'", value)}`,
  );
  const scope = `FROM ${quoted('"', measurement)} WHERE ${[...conditions, `time >= ${start}s`].join(' AND ')}`;
  if (!isConsolidated)
    return `SELECT ${column} ${scope} AND time <= ${end}s ${tags ? 'GROUP BY * ' : ''}LIMIT ${sample + 1}`;

  const selector = consolidation === 'average' ? 'mean' : consolidation;
  const grouping = `GROUP BY time(${step}s, ${start % step}s)${tags ? ', *' : ''}`;
  // A point at the very end can get a step of its own, which is then merged into the last. Averages cannot be.
  const until = consolidation === 'average' && start + sample * step === end ? '<' : '<=';
  return `SELECT ${selector}(${column}) ${scope} AND time ${until} ${end}s ${grouping} fill(null)`;
}

/** A condition cannot rule out tags that it does not know of, so the answer may have other series too. */
function isOwn(
  { measurement, tags }: Target,
  series: { name: string; tags: Record<string, string | null> },
): boolean {
  const present = new Map(Object.entries(series.tags).filter(([, value]) => value));
  return series.name === measurement && (!tags || isDeepStrictEqual(present, tags));
}

async function readPoints({ body, quote }: Reply, targets: Target[]): Promise<Map<string, Point[]>> {
  const points = new Map(targets.map(({ name }): [string, Point[]] => [name, []]));
  const complete = new Set<number>();
  for await (const document of readDocuments(body)) {
    const { error, results } = conform(document, chunk);
    const refusal = error ?? results.find((result) => result.error)?.error;
    // It comes with status 200, but is an objection to a statement all the same.
    if (refusal) throw new BackendError(quote(refusal), 400);
    for (const { statement_id: id, series, partial } of results) {
      const target = targets[id];
      if (!target) throw unexpected('it answers a statement that was not sent');
      for (const { values } of series.filter((candidate) => isOwn(target, candidate)))
        for (const [time, value] of values ?? [])
          points.get(target.name)?.push([time / 1000, finiteOrNull(value)]);
      if (!partial) complete.add(id);
    }
  }
  if (complete.size < targets.length)
    throw unexpected(`it answers ${complete.size} of ${targets.length} statements`);
  return points;
}

/** Reads the points as they were written, and asks again, for a consolidation, where there are too many. */
export async function select(
  client: HttpClient,
  query: Record<string, string>,
  names: string[],
  { window, hasTags }: { window: Window; hasTags: boolean },
): Promise<Readings> {
  const targets = names.map((name): Target => {
    const space = indexOfUnescaped(name, ' ');
    const { measurement, tags } = parseSeriesKey(name.slice(0, space));
    return { name, measurement, field: name.slice(space + 1), tags: hasTags ? tags : undefined };
  });
  function ask(some: Target[], isConsolidated: boolean) {
    const body = new URLSearchParams({
      q: some.map((target) => statementFor(target, window, isConsolidated)).join('; '),
    });
    return client.read({ path: 'query', query: { ...query, epoch: 'ms' }, body }, (reply) =>
      readPoints(reply, some),
    );
  }
  const written = await ask(targets, false);
  const dense = targets.filter(({ name }) => (written.get(name)?.length ?? 0) > window.sample);
  return new Map([...written, ...(dense.length > 0 ? await ask(dense, true) : [])]);
}
