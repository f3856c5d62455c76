import type { DrawnSeries } from './graph';
import type { PointsDto } from './points.dto';

const POINTS_PER_PIECE = 2048;

export type Drawing = Omit<PointsDto, 'series'> & { series: DrawnSeries[] };

/** JSON.stringify writes null for NaN, and is quicker with numbers than any loop of ours. */
function* rowsOf(columns: Float64Array[]): Generator<string> {
  const [times = [], values = [], ...more] = columns;
  for (let from = 0; from < times.length; from += POINTS_PER_PIECE) {
    const rows = [];
    for (let i = from; i < Math.min(from + POINTS_PER_PIECE, times.length); i++)
      rows.push(more.length === 0 ? [times[i], values[i]] : columns.map((column) => column[i]));
    yield (from > 0 ? ',' : '') + JSON.stringify(rows).slice(1, -1);
  }
}

export function* jsonOf({ series, ...head }: Drawing): Generator<string> {
  yield `${JSON.stringify(head).slice(0, -1)},"series":[`;
  for (const [position, { name, columns, ...rest }] of series.entries()) {
    yield `${position > 0 ? ',' : ''}{"name":${JSON.stringify(name)},"points":[`;
    yield* rowsOf(columns);
    yield `],${JSON.stringify(rest).slice(1)}`;
  }
  yield ']}';
}
