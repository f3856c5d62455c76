import type { Page } from '@metricat/catalog';
import { type NameFilter, parseNameFilter, PatternError } from '@metricat/patterns';
import { invalid } from '@metricat/validation';
import { applyDecorators } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { IsBoolean, IsInt, IsOptional, IsString } from 'class-validator';

const FLAGS = new Map([
  ['true', true],
  ['1', true],
  ['', true],
  ['false', false],
  ['0', false],
]);

/** An optional query parameter, converted from its text before it is checked. */
function parameter(read: (text: string) => unknown, validator: PropertyDecorator): PropertyDecorator {
  const transform = Transform(({ value }: { value: unknown }) =>
    typeof value === 'string' ? read(value) : value,
  );
  return applyDecorators(transform, IsOptional(), validator);
}

export const TextParameter = () =>
  parameter((text) => text || undefined, IsString({ message: '$property must be given once' }));

export const CountParameter = () =>
  parameter(
    (text) => (/^\d{1,15}$/.test(text) ? Number(text) : text || undefined),
    IsInt({ message: '$property must be a whole number, 0 or more' }),
  );

export const FlagParameter = () =>
  parameter(
    (text) => FLAGS.get(text.toLowerCase()) ?? text,
    IsBoolean({ message: '$property must be true or false' }),
  );

export class PageDto {
  /** How many results to skip. */
  @CountParameter()
  offset?: number;

  /** The most results to give; 0 for all. */
  @CountParameter()
  limit?: number;
}

export function pageOf({ offset = 0, limit }: PageDto, defaultLimit = 0): Page {
  return { offset, limit: (limit ?? defaultLimit) || Infinity };
}

export function nameFilterOf(parameterName: string, text: string | undefined): NameFilter | undefined {
  try {
    return text === undefined ? undefined : parseNameFilter(text);
  } catch (error) {
    throw error instanceof PatternError
      ? invalid(parameterName, `is not a valid pattern: ${error.message}`)
      : error;
  }
}
