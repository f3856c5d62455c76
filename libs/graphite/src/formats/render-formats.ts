import { jsonRows, progression, withoutGaps } from '@metricat/series';
import { DateTime } from 'luxon';
import { coarsened } from '../aggregations';
import { floatForm } from '../python-numbers';
import type { TimeSeries } from '../time-series';
import { msgpack } from './msgpack';
import { pickle } from './pickle';
import type { Plain } from './plain';

export interface RenderOptions {
  zone: string;
  /** These two are for JSON alone. */
  maxDataPoints: number | undefined;
  noNullPoints: boolean;
}

export interface RenderFormat {
  type: string;
  write(all: TimeSeries[], options: RenderOptions): Iterable<string | Buffer>;
}

const VALUES_PER_PIECE = 2048;

function* piecesOf({ start, step, values }: TimeSeries): Generator<[value: number, time: number][]> {
  for (let from = 0; from < values.length; from += VALUES_PER_PIECE)
    yield Array.from(values.subarray(from, from + VALUES_PER_PIECE), (value, i) => [
      value,
      start + (from + i) * step,
    ]);
}

/** The merged steps start at a multiple of their length, so that a chart does not shimmer as time goes on. */
function fitted(series: TimeSeries, most: number, range: number): TimeSeries {
  if (most === 1) return coarsened(series, series.values.length);
  const { start, step, values } = series;
  const factor = Math.ceil(range / step / most);
  if (factor <= 1) return series;
  const skipped = factor * step - (start % (factor * step)) + (start % step);
  // As in graphite-web, each merged step takes in the value just before its stamp.
  return coarsened(
    { ...series, start: start + skipped, values: values.subarray(skipped / step - 1) },
    factor,
  );
}

function* json(
  all: TimeSeries[],
  { maxDataPoints, noNullPoints }: RenderOptions,
): Generator<string | Buffer> {
  const range =
    all.reduce((last, { end }) => Math.max(last, end), 0) -
    all.reduce((first, { start }) => Math.min(first, start), Infinity);
  let separator = '';
  yield '[';
  for (const whole of all) {
    const { name, tags, start, end, step, values } = maxDataPoints
      ? fitted(whole, maxDataPoints, range)
      : whole;
    const count = Math.max(Math.min(values.length, Math.floor((end - start) / step) + 1), 0);
    const every = { times: progression(start, step, count), values: values.subarray(0, count) };
    const points = noNullPoints ? withoutGaps(every) : every;
    if (noNullPoints && points.times.length === 0) continue;
    yield `${separator}{"target":${JSON.stringify(name)},"tags":${JSON.stringify(tags)},"datapoints":[`;
    yield* jsonRows([points.values, points.times]);
    yield ']}';
    separator = ',';
  }
  yield ']';
}

function* csv(all: TimeSeries[], { zone }: RenderOptions): Generator<string> {
  // Series share their times, and a zone's offset is slow to find.
  const spelled = new Map<number, string>();
  function localTime(time: number): string {
    if (spelled.size > 100_000) spelled.clear();
    const text =
      spelled.get(time) ?? DateTime.fromSeconds(time, { zone }).toISO()?.slice(0, 19).replace('T', ' ') ?? '';
    spelled.set(time, text);
    return text;
  }
  for (const series of all) {
    const name = /[",\r\n]/.test(series.name) ? `"${series.name.replaceAll('"', '""')}"` : series.name;
    for (const piece of piecesOf(series))
      yield piece
        .map(
          ([value, time]) => `${name},${localTime(time)},${Number.isNaN(value) ? '' : floatForm(value)}\r\n`,
        )
        .join('');
  }
}

function* raw(all: TimeSeries[]): Generator<string> {
  for (const series of all) {
    yield `${series.name.replace(/[\r\n]/g, ' ')},${series.start},${series.end},${series.step}|`;
    let separator = '';
    for (const piece of piecesOf(series)) {
      yield separator + piece.map(([value]) => (Number.isNaN(value) ? 'None' : floatForm(value))).join(',');
      separator = ',';
    }
    yield '\n';
  }
}

const recordsOf = (all: TimeSeries[]): Plain =>
  all.map(({ name, pathExpression, start, end, step, values, consolidator, xFilesFactor }) => ({
    name,
    pathExpression,
    start,
    end,
    step,
    values,
    xFilesFactor,
    valuesPerPoint: 1,
    consolidationFunc: consolidator,
  }));

export const RENDER_FORMATS = new Map<string, RenderFormat>([
  ['json', { type: 'application/json; charset=utf-8', write: json }],
  ['csv', { type: 'text/csv; charset=utf-8', write: csv }],
  ['raw', { type: 'text/plain; charset=utf-8', write: raw }],
  ['pickle', { type: 'application/pickle', write: (all) => pickle(recordsOf(all)) }],
  ['msgpack', { type: 'application/x-msgpack', write: (all) => msgpack(recordsOf(all)) }],
]);
