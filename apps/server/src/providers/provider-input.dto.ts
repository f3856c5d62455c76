import { MayBeAbsent, NotBlank, Satisfies } from '@metricat/validation';
import { ApiHideProperty, PartialType } from '@nestjs/swagger';
import { Transform, Type } from 'class-transformer';
import {
  Allow,
  IsArray,
  IsBoolean,
  IsInt,
  IsObject,
  IsOptional,
  IsString,
  Matches,
  Max,
  MaxLength,
  Min,
  ValidateNested,
} from 'class-validator';
import { RuleDto } from './rule.dto';

const MAX_INTEGER = 2 ** 31 - 1;

const shareProblem = (value: unknown) =>
  typeof value === 'number' && value >= 0 && value <= 1
    ? undefined
    : 'must be a share from 0 to 1, such as 0.2 for a fifth';

export class ProviderInputDto {
  /** Made up by the server if it is absent. */
  @Transform(({ value }: { value: unknown }) =>
    typeof value === 'string' ? value.toLowerCase() || undefined : value,
  )
  @IsOptional()
  @Matches(/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/, { message: '$property must be a UUID' })
  id?: string | null;

  /** Also the origin of its entries. */
  @NotBlank()
  @Matches(/^[a-zA-Z0-9](?:[\w.-]*[a-zA-Z0-9])?$/, {
    message:
      '$property must be made of ASCII letters, digits, ".", "_" and "-", and start and end with a letter or a digit',
  })
  @MaxLength(128)
  name!: string;

  /** One of the names from /connectors. */
  @NotBlank()
  @IsString()
  connector!: string;

  @IsOptional()
  @IsString()
  @Matches(/^[^\0]*$/, { message: '$property must not hold a zero character' })
  description?: string | null;

  /** As the connector's schema gives them. Without any, the provider is a draft. */
  @IsOptional()
  @IsObject()
  settings?: Record<string, unknown> | null;

  @IsOptional()
  @IsArray()
  @IsObject({ each: true })
  @ValidateNested()
  @Type(() => RuleDto)
  filters?: RuleDto[] | null;

  /** Seconds between refreshes; 0, the default, for none. */
  @MayBeAbsent()
  @IsInt()
  @Min(0)
  @Max(MAX_INTEGER)
  refresh_interval?: number;

  /** Facette's documentation spells `refresh_interval` this way. */
  @ApiHideProperty()
  @MayBeAbsent()
  @IsInt()
  @Min(0)
  @Max(MAX_INTEGER)
  refresh_internal?: number;

  /** Of several providers with the same entry, the highest wins. */
  @MayBeAbsent()
  @IsInt()
  @Min(0)
  @Max(MAX_INTEGER)
  priority?: number;

  /** A refresh that would remove a larger share of the entries, from 0 to 1, fails and keeps them. */
  @IsOptional()
  @Satisfies(shareProblem)
  max_loss?: number | null;

  @MayBeAbsent()
  @IsBoolean()
  enabled?: boolean;

  // These three are ignored, so that a fetched provider can be sent back.
  @ApiHideProperty()
  @Allow()
  created?: unknown;

  @ApiHideProperty()
  @Allow()
  modified?: unknown;

  @ApiHideProperty()
  @Allow()
  error?: unknown;
}

export class ProviderChangesDto extends PartialType(ProviderInputDto, { skipNullProperties: false }) {}
