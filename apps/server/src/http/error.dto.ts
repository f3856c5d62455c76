export class FieldErrorDto {
  /** A path such as `filters[1].pattern`. */
  field!: string;
  message!: string;
}

export class ErrorDto {
  message!: string;
  /** For invalid input: each field that is wrong. */
  errors?: FieldErrorDto[];
}
