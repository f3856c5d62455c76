import { ApiProperty } from '@nestjs/swagger';

export class SpansDto {
  /** The points are samples that hold, not rows that are about their whole span. */
  sampled!: boolean;
  /** How they merge, as in the request. */
  consolidate!: number;
  /** In seconds, if they have been consolidated. */
  step?: number;
}

export class PointsSeriesDto {
  name!: string;

  /** Each is `[seconds, value]`, with null for a gap. */
  @ApiProperty({ type: 'array', items: { type: 'array', items: { type: 'number', nullable: true } } })
  points!: (number | null)[][];

  /** `min`, `max`, `avg`, `last` and the percentiles of the points given; null where there is no value. */
  @ApiProperty({ type: 'object', additionalProperties: { type: 'number', nullable: true } })
  summary!: Record<string, number | null>;

  /** As in the request. */
  options!: object;
  /** The one that answered; with `fill`, those that gave points. */
  providers!: string[];
  /** What may make the points other than expected, such as a provider that failed or series that overlap. */
  warnings?: string[];
  /** Why the series, or one of those that it combines, could not be read. */
  error?: string;
  /** With `spans_up_to`. Each point is then `[seconds, value, start, end]`, and may have a weight. */
  spans?: SpansDto;
}

export class PointsDto {
  start!: string;
  end!: string;
  /** As in the request. */
  options!: object;
  series!: PointsSeriesDto[];
}
