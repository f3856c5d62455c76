import { ApiProperty } from '@nestjs/swagger';
import { IsArray, IsBoolean, IsOptional } from 'class-validator';
import { ProviderInputDto } from './provider-input.dto';

const ACTIONS = ['create', 'update', 'delete', 'keep'] as const;

export class ApplyInputDto {
  /** Matched with the stored ones by name. */
  @ApiProperty({ type: [ProviderInputDto] })
  @IsArray()
  providers!: unknown[];

  /** Delete the stored providers that are not among them. */
  @IsOptional()
  @IsBoolean()
  prune?: boolean;

  /** Only say what would change. */
  @IsOptional()
  @IsBoolean()
  dry_run?: boolean;
}

export class DifferenceDto {
  /** Such as `settings.url` or `filters[2]`. */
  field!: string;
  before?: unknown;
  after?: unknown;
}

export class AppliedDto {
  name!: string;

  @ApiProperty({ enum: ACTIONS })
  action!: (typeof ACTIONS)[number];

  differences!: DifferenceDto[];
}
