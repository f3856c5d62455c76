import { ExpressionError } from '../errors';
import type { Call, Expression, Literal, Path, SyntaxLimits } from './syntax';

type Variables = ReadonlyMap<string, Literal>;

interface Filling {
  target: string;
  /** From `template[NAME]` in the request. They win over those in the target. */
  overrides: Variables;
  limits: SyntaxLimits;
}

function fillPath(path: Path, variables: Variables, { target, limits }: Filling): Expression {
  const whole = path.pattern.startsWith('$') ? variables.get(path.pattern.slice(1)) : undefined;
  if (whole !== undefined) {
    const isNumber = typeof whole === 'string' && /^-?\d[\d.]*$/.test(whole);
    return {
      kind: 'literal',
      value: isNumber ? Number(whole) : whole,
      position: path.position,
      text: path.text,
    };
  }
  let { pattern } = path;
  // The longest first, so that $10 is not taken for $1.
  for (const [name, value] of [...variables].sort(([a], [b]) => b.length - a.length)) {
    const pieces = pattern.split(`$${name}`);
    if (pattern.length + (pieces.length - 1) * String(value).length > limits.graphite_target_length)
      throw new ExpressionError(
        'the template makes this path too long (limits.graphite_target_length)',
        target,
        path.position,
      );
    pattern = pieces.join(String(value));
  }
  return { ...path, pattern };
}

function variablesOf({ args: [, ...values], keywords }: Call, { target, overrides }: Filling): Variables {
  const given = [...keywords, ...values.map((value, position) => [String(position + 1), value] as const)];
  const literals = given.map(([name, value]): [string, Literal] => {
    if (value.kind !== 'literal')
      throw new ExpressionError(
        "a template's values must be numbers or quoted strings",
        target,
        value.position,
      );
    return [name, value.value];
  });
  return new Map([...literals, ...overrides]);
}

/** Replaces each `template(expression, values...)` by its expression, with `$1` or `$name` filled in. */
export function fillTemplates(
  expression: Expression,
  filling: Filling,
  variables: Variables = new Map(),
): Expression {
  if (expression.kind === 'literal') return expression;
  if (expression.kind === 'path') return fillPath(expression, variables, filling);
  if (expression.name === 'template') {
    const [inner] = expression.args;
    if (!inner)
      throw new ExpressionError('template needs an expression', filling.target, expression.position);
    return fillTemplates(inner, filling, variablesOf(expression, filling));
  }
  const fill = (argument: Expression) => fillTemplates(argument, filling, variables);
  const keywords = new Map(Array.from(expression.keywords, ([name, argument]) => [name, fill(argument)]));
  return { ...expression, args: expression.args.map(fill), keywords };
}
