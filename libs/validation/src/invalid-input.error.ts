export interface FieldError {
  /** A path such as `filters[1].pattern`. */
  field: string;
  /** A sentence that starts with the field. */
  message: string;
}

export class InvalidInputError extends Error {
  override readonly name = 'InvalidInputError';

  constructor(readonly errors: FieldError[]) {
    super(errors.map((error) => error.message).join('; '));
  }
}

export const fieldError = (field: string, problem: string): FieldError => ({
  field,
  message: `${field} ${problem}`,
});

export const invalid = (field: string, problem: string) =>
  new InvalidInputError([fieldError(field, problem)]);
