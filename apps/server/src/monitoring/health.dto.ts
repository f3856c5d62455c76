import { ApiProperty } from '@nestjs/swagger';

const HEALTHS = ['ok', 'degraded', 'starting'] as const;

export class HealthDto {
  /** `degraded`: the catalog is served, but nothing can be saved. */
  @ApiProperty({ enum: HEALTHS })
  status!: (typeof HEALTHS)[number];

  @ApiProperty({ enum: ['up', 'down'] })
  database!: 'up' | 'down';
}
