/** A regular expression or glob that cannot be compiled. The message says what is wrong with it. */
export class PatternError extends Error {
  override readonly name = 'PatternError';
}

/** The reason why `compile` refuses its pattern, or undefined if it does not. */
export function patternProblem(compile: () => unknown): string | undefined {
  try {
    compile();
    return undefined;
  } catch (error) {
    if (error instanceof PatternError) return error.message;
    throw error;
  }
}
