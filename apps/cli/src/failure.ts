import { DocumentError } from '@metricat/documents';

export const EXIT = { failed: 1, invalid: 2, unreachable: 3, denied: 4 } as const;

/** Ends a command, with a line for each thing that is wrong. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.failed,
  ) {
    super(message);
  }
}

export function exitCodeFor(error: unknown): number {
  if (error instanceof Failure) return error.exitCode;
  return error instanceof DocumentError ? EXIT.invalid : EXIT.failed;
}
