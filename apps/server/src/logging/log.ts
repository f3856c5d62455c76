import pino from 'pino';

type Fields = Record<string, unknown>;

export abstract class Log {
  abstract info(fields: Fields, message: string): void;
  abstract warn(fields: Fields, message: string): void;
  abstract error(fields: Fields, message: string): void;
}

export const createLog = (): Log => pino({ base: undefined });

/** Never the error itself: TypeORM's and axios's carry query parameters and headers, so secrets. */
export const stackOf = (error: unknown): string =>
  error instanceof Error ? (error.stack ?? error.message) : String(error);
