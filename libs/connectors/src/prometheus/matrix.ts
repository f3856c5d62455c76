import { Column, concatenate, type Points } from '@metricat/series';
import { z } from 'zod';
import type { Reply } from '../http/http-client';
import type { JsonCursor } from '../json/json-cursor';
import { conform, EACH_ITEM, streamItems } from '../json/json-reader';
import { pointsOf, readTables } from '../json/table-reader';
import { shareOf } from '../reading/read-series';
import type { Workspace } from '../reading/reading';
import { Envelope } from './prometheus-api';
import { formatSeries, type Labels, NAME, parseSeries } from './selector';

export interface Samples extends Points {
  /** Some of the values are the counts of native histograms. */
  hasHistograms?: boolean;
}

/** By listed name. A series with no samples is left out. The workspace holds all their points. */
export type Matrix = Map<string, Samples>;

const histogramRows = z.array(z.tuple([z.number(), z.object({ count: z.string() })]));
const description = z.object({
  metric: z.record(z.string(), z.string()),
  histograms: z.array(z.instanceof(Float64Array)).default([]),
});

/** Functions drop the name, which the selector has settled anyway. */
const identityOf = (labels: Labels = {}): string => formatSeries({ ...labels, [NAME]: '' });

export const sizeOf = (matrix: Matrix): number =>
  [...matrix.values()].reduce((sum, { times }) => sum + times.length, 0);

/** Adds the points of another period. */
export function extend(matrix: Matrix, later: Matrix): Matrix {
  for (const [name, samples] of later) {
    const earlier = matrix.get(name);
    const hasHistograms = [earlier, samples].some((some) => some?.hasHistograms);
    matrix.set(name, earlier ? { ...concatenate([earlier, samples]), hasHistograms } : samples);
  }
  return matrix;
}

async function readCounts(cursor: JsonCursor, workspace: Workspace): Promise<Float64Array[]> {
  const [times, counts] = [new Column(), new Column()];
  for await (const event of streamItems(cursor, [])) {
    const rows = conform('items' in event ? event.items : (event.value ?? []), histogramRows);
    workspace.hold(rows.length);
    for (const [time, { count }] of rows) {
      times.push(time);
      counts.push(Number.isFinite(Number(count)) ? Number(count) : NaN);
    }
    await workspace.pause();
  }
  return [times.finish(), counts.finish()];
}

/** Picks these series from a reply, which has to end before they are known to be whole. */
export async function readMatrix({ body, quote }: Reply, names: string[], whole: Workspace): Promise<Matrix> {
  const wanted = new Map(names.map((name) => [identityOf(parseSeries(name)), name]));
  const workspace = shareOf(whole);
  const shape = {
    route: ['data', 'result', EACH_ITEM],
    key: 'values',
    hasQuotedNumbers: true,
    // VictoriaMetrics reports a failure in a second document, after one that claims success.
    many: true,
    readers: new Map([['histograms', (cursor: JsonCursor) => readCounts(cursor, workspace)]]),
  };
  const envelope = new Envelope(quote);
  const matrix: Matrix = new Map();
  let isMatrix = false;
  try {
    for await (const table of readTables(body, shape, workspace)) {
      if (!('columns' in table)) {
        envelope.note(table);
        isMatrix ||= table.path.join() === 'data,resultType' && table.value === 'matrix';
        continue;
      }
      const { metric, histograms } = conform(table.members, description);
      const counts = pointsOf(histograms);
      const samples = {
        ...concatenate([pointsOf(table.columns), counts]),
        hasHistograms: counts.times.length > 0,
      };
      const name = wanted.get(identityOf(metric));
      if (name === undefined) workspace.release(samples.times.length);
      else extend(matrix, new Map([[name, samples]]));
    }
    envelope.close(isMatrix);
    return matrix;
  } catch (error) {
    workspace.release(Infinity);
    throw error;
  }
}
