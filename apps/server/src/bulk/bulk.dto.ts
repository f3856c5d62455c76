import { isRecord } from '@metricat/base';
import { Satisfies } from '@metricat/validation';
import { Allow, IsIn, IsOptional, IsString } from 'class-validator';

const METHODS = ['GET', 'HEAD', 'OPTIONS', 'POST', 'PUT', 'PATCH', 'DELETE'] as const;

function parametersProblem(value: unknown): string | undefined {
  const isFlat =
    isRecord(value) && Object.values(value).every((item) => item === null || typeof item !== 'object');
  return isFlat ? undefined : 'must be an object of strings, numbers and booleans';
}

export class BulkRequestDto {
  /** A path below /api/v1. */
  @IsString()
  endpoint!: string;

  @IsIn(METHODS)
  method: (typeof METHODS)[number] = 'GET';

  /** Query parameters. */
  @IsOptional()
  @Satisfies(parametersProblem)
  params?: Record<string, string | number | boolean | null>;

  /** The request body. */
  @Allow()
  data?: object | null;
}

export class BulkReplyDto {
  status!: number;
  /** Location and X-Total-Records, where the reply has them. */
  headers!: Record<string, string[]>;
  data!: unknown;
}
