import { CONSOLIDATIONS, fromSamples, isSound, type Series } from '@metricat/series';
import { z } from 'zod';
import { BackendError } from '../backend.error';
import type { HttpClient, Reply } from '../http/http-client';
import { conform, EACH_ITEM, unexpected } from '../json/json-reader';
import { pointsOf, readTables } from '../json/table-reader';
import { splitPath } from '../path-name';
import type { Answer, Window, Workspace } from '../reading/reading';
import { viaHeaders } from '../reading/via';

const spansSchema = z.object({ sampled: z.boolean(), consolidate: z.int(), step: z.number().optional() });
const description = z.object({
  name: z.string(),
  error: z.string().optional(),
  warnings: z.array(z.string()).default([]),
  spans: spansSchema.optional(),
});

const timeOf = (seconds: number) => new Date(seconds * 1000).toISOString();

function withSpans(columns: Float64Array[], { sampled, step }: z.output<typeof spansSchema>): Series {
  const points = pointsOf(columns);
  const [, , starts = points.times, ends = points.times, weights] = columns;
  const series = { ...points, starts, ends, weights, isSampled: sampled, step };
  if (!isSound(series)) throw unexpected('the spans of its points are out of order');
  return series;
}

async function* readAnswers(
  { body, quote }: Reply,
  window: Window,
  workspace: Workspace,
): AsyncGenerator<Answer> {
  for await (const table of readTables(body, { route: ['series', EACH_ITEM], key: 'points' }, workspace)) {
    if (!('columns' in table)) continue;
    const { name, error, warnings, spans } = conform(table.members, description);
    if (error !== undefined) {
      yield { name, error: new BackendError(`the upstream cannot read it: ${quote(error)}`) };
      continue;
    }
    if (
      spans?.step !== undefined &&
      (spans.step !== window.step || table.columns[0]?.length !== window.count)
    )
      throw unexpected('it has consolidated on other steps than were asked for');
    yield {
      name,
      // Facette, and a metricat that does not know `spans_up_to`, give bare points.
      series: spans
        ? withSpans(table.columns, spans)
        : await workspace.run(fromSamples(pointsOf(table.columns), { until: window.end })),
      consolidation: spans && CONSOLIDATIONS[spans.consolidate - 1],
      warnings: warnings.map(quote),
    };
  }
}

export async function* readUpstreamPoints(
  client: HttpClient,
  names: string[],
  window: Window,
  workspace: Workspace,
): AsyncGenerator<Answer> {
  const series = names.map((name) => {
    const [origin, source, metric] = splitPath(name) ?? [];
    return { name, origin, source, metric };
  });
  const consolidate = window.consolidation && CONSOLIDATIONS.indexOf(window.consolidation) + 1;
  const body = {
    start_time: timeOf(window.start),
    end_time: timeOf(window.end),
    sample: window.sample,
    fill: window.fill,
    spans_up_to: Math.min(window.storedUpTo, Number.MAX_SAFE_INTEGER),
    graph: { groups: [{ operator: 0, consolidate, series }] },
  };
  const request = { path: 'api/v1/series/points', body, headers: viaHeaders(window.via) };
  const unanswered = new Set(names);
  for await (const answer of client.stream(request, (reply) => readAnswers(reply, window, workspace))) {
    unanswered.delete(answer.name);
    yield answer;
  }
  for (const name of unanswered)
    yield { name, error: new BackendError('the upstream cannot read it: it left this series out') };
}
