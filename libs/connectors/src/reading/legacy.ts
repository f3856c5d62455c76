import { fromSamples } from '@metricat/series';
import type { Answer, Window as NewWindow, Workspace } from './reading';

/* For connectors that do not yet read into columns. */
export type Point = [time: number, value: number | null];
export type Readings = Map<string, Point[] | Error>;
export type Window = NewWindow & { consolidation: NonNullable<NewWindow['consolidation']> };

export const finiteOrNull = (value: unknown): number | null =>
  typeof value === 'number' && Number.isFinite(value) ? value : null;

export async function* fromPairs(
  names: string[],
  window: NewWindow,
  workspace: Workspace,
  read: (window: Window) => Promise<Readings>,
): AsyncGenerator<Answer> {
  const readings = await read({ ...window, consolidation: window.consolidation ?? 'average' });
  for (const name of names) {
    const pairs = readings.get(name) ?? [];
    if (pairs instanceof Error) throw pairs;
    const times = Float64Array.from(pairs, ([time]) => time);
    const values = Float64Array.from(pairs, ([, value]) => value ?? NaN);
    yield { name, series: await workspace.run(fromSamples({ times, values }, { until: window.end })) };
  }
}
