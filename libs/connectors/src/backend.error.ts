/** A back end failed or gave an answer that cannot be trusted. The message is fit to show to users. */
export class BackendError extends Error {
  override readonly name = 'BackendError';

  constructor(
    message: string,
    /** The HTTP status, if that is what was wrong. */
    readonly status?: number,
  ) {
    super(message);
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof BackendError && error.status !== undefined && statuses.includes(error.status);

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** It gave no answer at all, so the next request would fare no better. */
export class UnreachableError extends BackendError {}

export const asError = (error: unknown): Error => (error instanceof Error ? error : new Error(String(error)));
