export { check, isRecord } from './check';
export { MayBeAbsent, regexpProblem, type Rule, Satisfies } from './decorators';
export { type FieldError, invalid, InvalidInputError } from './invalid-input.error';
export { Documented, type JsonSchema, jsonSchemaOf } from './json-schema';
export { decodeText, EncodingError } from './text-decoding';
