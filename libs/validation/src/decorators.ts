import { Pattern, patternProblem } from '@metricat/patterns';
import { ValidateBy, ValidateIf } from 'class-validator';

/** Says what is wrong with a value, as the rest of a sentence that starts with its field. */
export type Rule<Owner> = (
  value: unknown,
  owner: Partial<Record<keyof Owner, unknown>>,
) => string | undefined;

export function Satisfies<Owner>(rule: Rule<Owner>): PropertyDecorator {
  return ValidateBy({
    name: rule.name || 'satisfies',
    validator: {
      validate: (value: unknown, context) => rule(value, context?.object ?? {}) === undefined,
      // class-validator expands `$value` and its like in a message, so users' text may not spell them.
      defaultMessage: (context) =>
        `$property ${rule(context?.value, context?.object ?? {})?.replace(/\$(?=value|property|target|constraint)/g, '$\u200b') ?? ''}`,
    },
  });
}

/** Like `IsOptional`, but null is checked, and so refused. */
export const MayBeAbsent = (): PropertyDecorator => ValidateIf((_, value) => value !== undefined);

export function regexpProblem(value: unknown): string | undefined {
  if (typeof value !== 'string') return 'must be a string';
  const problem = patternProblem(() => new Pattern(value, { re2Only: true }));
  return problem && `is not a valid RE2 expression: ${problem}`;
}
