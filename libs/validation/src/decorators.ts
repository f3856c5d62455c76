import { Pattern, patternProblem } from '@metricat/patterns';
import { ValidateBy, ValidateIf } from 'class-validator';

/** Says what is wrong with a value, as the rest of a sentence that starts with its field. */
export type Rule<Owner> = (
  value: unknown,
  owner: Partial<Record<keyof Owner, unknown>>,
) => string | undefined;

/** class-validator expands `$value` and its like in a message, so users' text passes through it in disguise. */
const disguised = (text: string): string => text.replaceAll('$', '$\u200b');
export const undisguised = (message: string): string => message.replaceAll('$\u200b', '$');

export function Satisfies<Owner>(rule: Rule<Owner>): PropertyDecorator {
  return ValidateBy({
    name: rule.name || 'satisfies',
    validator: {
      validate: (value: unknown, context) => rule(value, context?.object ?? {}) === undefined,
      defaultMessage: (context) =>
        `$property ${disguised(rule(context?.value, context?.object ?? {}) ?? '')}`,
    },
  });
}

/** Like `IsOptional`, but null is checked, and so refused. */
export const MayBeAbsent = (): PropertyDecorator => ValidateIf((_, value) => value !== undefined);

const blankProblem = (value: unknown) => (value === '' ? 'is required' : undefined);

/** For a field that a change may leave out, but not empty. */
export const NotBlank = (): PropertyDecorator => Satisfies(blankProblem);

export function regexpProblem(value: unknown): string | undefined {
  if (typeof value !== 'string') return 'must be a string';
  const problem = patternProblem(() => new Pattern(value, { re2Only: true }));
  return problem && `is not a valid RE2 expression: ${problem}`;
}
