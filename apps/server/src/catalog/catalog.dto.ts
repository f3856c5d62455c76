import { type Field, FIELDS, type Kind, KINDS, SEARCH_TYPES, type SearchType } from '@metricat/catalog';
import { ApiProperty, IntersectionType, OmitType, PartialType } from '@nestjs/swagger';
import { IsIn, IsOptional, Matches } from 'class-validator';
import { FlagParameter, PageDto, TextParameter } from '../http/query.dto';

export class ScopeDto {
  /** Only within this origin. */
  @TextParameter()
  origin?: string;

  /** Only the metrics of this source. */
  @TextParameter()
  source?: string;
}

export class ListNamesDto extends IntersectionType(ScopeDto, PageDto) {
  /** An exact name, `glob:` and a glob (any case), `regexp:` and an RE2 expression, or `simple:` and Netdata's patterns. */
  @TextParameter()
  filter?: string;
}

export class SelectEntriesDto extends PageDto {
  /** An exact name, `glob:...`, `regexp:...` or `simple:...`. */
  @TextParameter()
  origin?: string;

  /** An exact name, `glob:...`, `regexp:...` or `simple:...`. */
  @TextParameter()
  source?: string;

  /** An exact name, `glob:...`, `regexp:...` or `simple:...`. */
  @TextParameter()
  metric?: string;

  /** The same, for the provider that wins. */
  @TextParameter()
  provider?: string;

  /** Words, each of which must be in the origin, the source, the metric or the details, in any case. */
  @TextParameter()
  q?: string;

  /** As in the console: words, `mode=idle`, `name{label="x"}`, `glob:...`, `regexp:...` and `simple:...`. */
  @TextParameter()
  search?: string;

  /** The metric's first word, exactly. */
  @TextParameter()
  prefix?: string;

  /** The metric without its labels: an exact name, `glob:...`, `regexp:...` or `simple:...`. */
  @TextParameter()
  name?: string;

  /** A label that the metric has, as `key` or `key=value`. */
  @TextParameter()
  label?: string;
}

export class WithDetailsDto {
  /** Add each entry's kind, unit and help text. */
  @FlagParameter()
  details?: boolean;
}

export class ListSeriesDto extends IntersectionType(SelectEntriesDto, WithDetailsDto) {}

export class CountEntriesDto extends SelectEntriesDto {
  @ApiProperty({ enum: FIELDS })
  @IsIn(FIELDS)
  by!: Field;
}

const BREAKDOWNS = ['name', 'label', 'value'] as const;

export class CardinalityDto extends OmitType(SelectEntriesDto, ['offset', 'limit']) {
  /** The metric without its labels, the key of each label, or the value of one. */
  @ApiProperty({ enum: BREAKDOWNS })
  @IsIn(BREAKDOWNS)
  by!: (typeof BREAKDOWNS)[number];

  /** With `by=value`, whose values to count. */
  @TextParameter()
  key?: string;
}

export class SearchDto extends PageDto {
  /** Words that a name must all hold, in any order and case. */
  @Matches(/\S/, { message: '$property must hold a word to search for' })
  q!: string;

  @ApiProperty({ enum: SEARCH_TYPES, required: false })
  @IsOptional()
  @IsIn(SEARCH_TYPES)
  type?: SearchType;
}

export class SummaryDto {
  origins!: number;
  sources!: number;
  metrics!: number;
}

export class NameDto {
  name!: string;
  /** For a source or a metric. */
  origins?: string[];
  /** For a metric. */
  sources?: string[];
  providers!: string[];
}

export class EntryDto {
  origin!: string;
  source!: string;
  metric!: string;
}

export class DetailsDto {
  /** Of the points: an RRD COUNTER is stored as a rate, and so is a gauge. */
  @ApiProperty({ enum: KINDS, nullable: true })
  kind!: Kind | null;

  unit!: string | null;
  help!: string | null;
}

/** The details and `names` come with `details=true`. */
export class SeriesDto extends IntersectionType(EntryDto, PartialType(DetailsDto)) {
  /** The one with the highest priority, then the first name. */
  provider!: string;
  /** The other providers that hold the entry. */
  shadowed!: string[];
  /** Its name in the Graphite API. */
  path!: string;
  /** The names of its series in the back end. */
  names?: string[];
}

export class SearchHitDto {
  @ApiProperty({ enum: SEARCH_TYPES })
  type!: SearchType;

  name!: string;
  entries!: number;
  /** Of a metric that is found by its details. */
  help?: string;
}

export class ShareDto {
  name!: string;
  entries!: number;
}

export class CardinalityShareDto extends ShareDto {
  /** With `by=label`, how many distinct values it has. */
  values?: number;
}

export class StatsDto {
  /** Distinct entries. */
  entries!: number;
  /** With the entries that are shadowed. */
  providers!: ShareDto[];
  /** Each provider with only the entries that it wins. */
  winners!: ShareDto[];
  origins!: ShareDto[];
  /** The 100 largest. */
  sources!: ShareDto[];
  /** The 100 largest first words of metrics. */
  prefixes!: ShareDto[];
}

export class GrowthStepDto {
  time!: string;
  added!: number;
  removed!: number;
  /** After it. */
  entries!: number;
}

export class GrowthDto {
  /** Of the provider. */
  id!: string;
  name!: string;
  /** Now, with those that are shadowed. */
  entries!: number;
  /** In all of the changes. */
  added!: number;
  removed!: number;
  /** Up to 20 refreshes that changed its entries, oldest first. */
  changes!: GrowthStepDto[];
}
