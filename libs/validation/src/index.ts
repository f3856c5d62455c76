export { check, checking, GroupsOf, MAX_NESTING } from './check';
export { MayBeAbsent, NotBlank, regexpProblem, type Rule, Satisfies } from './decorators';
export { type FieldError, fieldError, invalid, InvalidInputError } from './invalid-input.error';
export { Documented, type JsonSchema, jsonSchemaOf } from './json-schema';
export { childPath, hasChildren, walk } from './walk';
