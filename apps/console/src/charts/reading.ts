import { formatCount, inBatches } from '@metricat/base';
import * as replies from '@metricat/replies';
import { asApiError, ask, getPage, GRAPHITE, send } from '../api/client';
import { entriesBehind } from './entries-behind';
import { holdingRefreshes } from './period';
import { pointsRequest, renderRequest, type View } from './requests';
import { describeSelection, type Selection, selectionOf, type Subject } from './subject';

export const MOST_SELECTED = 300;
const SERIES_PER_REQUEST = 100;

export interface Line {
  key: string;
  name: string;
  entry?: replies.Series;
  /** The expression that gave it, if it is no entry. */
  target?: string;
  /** In the store's own words, as the values are. */
  unit: string | null;
  points: [seconds: number, value: number | null][];
}

export const entriesOf = (lines: Line[]): replies.Series[] => lines.flatMap(({ entry }) => entry ?? []);

export interface Problem {
  message: string;
  /** The expression that it is about. */
  target?: string;
  /** The series are incomplete, not just other than expected. */
  isError: boolean;
}

export interface Reading {
  view: View;
  lines: Line[];
  problems: Problem[];
}

type Part = Omit<Reading, 'view'>;

const warning = (message: string): Problem => ({ message, isError: false });
const failure = (message: string): Problem => ({ message, isError: true });

const joined = (parts: Part[], view: View): Reading => ({
  view,
  lines: [...new Map(parts.flatMap(({ lines }) => lines).map((line) => [line.key, line])).values()],
  problems: parts.flatMap(({ problems }) => problems),
});

async function readBatch(entries: replies.Series[], view: View, signal: AbortSignal): Promise<Part> {
  const body = pointsRequest(entries, view);
  const { series } = await ask('POST', 'series/points', replies.points, { body, signal });
  return {
    lines: entries.map((entry, n) => ({
      key: replies.keyOf(entry),
      name: `${entry.origin} ${entry.source} ${entry.metric}`,
      entry,
      unit: view.isRaw ? (entry.unit ?? null) : replies.unitAsRate(entry),
      points: series[n]?.points ?? [],
    })),
    problems: series.flatMap(({ error, warnings }) => [
      ...(error ? [failure(error)] : []),
      ...warnings.map(warning),
    ]),
  };
}

export async function readEntries(
  entries: replies.Series[],
  view: View,
  signal: AbortSignal,
): Promise<Reading> {
  const batches = Array.from(inBatches(entries, SERIES_PER_REQUEST), (some) => readBatch(some, view, signal));
  return joined(await holdingRefreshes(Promise.all(batches)), view);
}

/** One request each, so that a slip in one expression leaves the others on the chart. */
async function readTarget(target: string, view: View, signal: AbortSignal): Promise<Part> {
  try {
    const reply = await send('POST', `${GRAPHITE}/render`, { body: renderRequest([target], view), signal });
    const series = replies.rendered.parse(await reply.json());
    // What no function has touched can have its unit, and be a rate.
    const entries = target.includes('(') ? undefined : await entriesBehind(series, signal);
    if (entries) return await readEntries(entries, view, signal);
    const [partial, caution] = ['Partial', 'Warning'].map((name) => reply.headers.get(`X-Metricat-${name}`));
    return {
      lines: series.map(({ target: name, datapoints }, n) => ({
        key: [target, n, name].join('\t'),
        name,
        target,
        unit: null,
        points: datapoints.map(([value, time]) => [time, value]),
      })),
      problems: [
        ...(partial ? [failure(partial)] : []),
        ...(caution ? [warning(caution)] : []),
        ...(series.length === 0 ? [{ ...warning('This gives no series.'), target }] : []),
      ],
    };
  } catch (error) {
    const { message, status } = asApiError(error);
    return { lines: [], problems: [{ ...failure(message), target: status === 400 ? target : undefined }] };
  }
}

async function select(selection: Selection, signal: AbortSignal) {
  const query = { ...selection, details: 'true', limit: MOST_SELECTED };
  const { items, total } = await getPage('catalog/series', replies.series, { query, signal });
  const what = describeSelection(selection);
  const problems = [
    ...(total === 0 ? [`The catalog has no entry for ${what}.`] : []),
    ...(total > items.length
      ? [`These are the first ${items.length} of ${formatCount(total)} entries for ${what}.`]
      : []),
  ];
  return { items, problems: problems.map(warning) };
}

export async function readSubject(subject: Subject, view: View, signal: AbortSignal): Promise<Reading> {
  const selections = [...subject.entries.map(selectionOf), ...subject.selections];
  const found = await Promise.all(selections.map((selection) => select(selection, signal)));
  const entries = new Map(found.flatMap(({ items }) => items).map((entry) => [replies.keyOf(entry), entry]));
  const parts = await Promise.all([
    readEntries([...entries.values()], view, signal),
    ...subject.targets.map((target) => holdingRefreshes(readTarget(target, view, signal))),
  ]);
  return joined([...found.map(({ problems }) => ({ lines: [], problems })), ...parts], view);
}
