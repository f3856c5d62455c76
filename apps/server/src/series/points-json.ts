import { jsonRows } from '@metricat/series';
import type { DrawnSeries } from './graph';
import type { PointsDto } from './points.dto';

export type Drawing = Omit<PointsDto, 'series'> & { series: DrawnSeries[] };

export function* jsonOf({ series, ...head }: Drawing): Generator<string | Buffer> {
  yield `${JSON.stringify(head).slice(0, -1)},"series":[`;
  for (const [position, { name, columns, ...rest }] of series.entries()) {
    yield `${position > 0 ? ',' : ''}{"name":${JSON.stringify(name)},"points":[`;
    yield* jsonRows(columns);
    yield `],${JSON.stringify(rest).slice(1)}`;
  }
  yield ']}';
}
