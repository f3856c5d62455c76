import { ApiProperty } from '@nestjs/swagger';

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
  /** Those that answered. */
  providers!: string[];
  /** The failures of providers that another one made up for. */
  warnings?: string[];
  /** Why the series, or one of those that it combines, could not be read. */
  error?: string;
}

export class PointsDto {
  start!: string;
  end!: string;
  /** As in the request. */
  options!: object;
  series!: PointsSeriesDto[];
}
