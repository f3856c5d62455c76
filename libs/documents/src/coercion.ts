/** The part of a JSON Schema that says which type belongs where. */
export interface Shape {
  type?: unknown;
  properties?: Record<string, Shape | boolean | undefined>;
  additionalProperties?: Shape | boolean;
  items?: Shape | boolean | (Shape | boolean)[];
  anyOf?: Shape[];
  oneOf?: Shape[];
}

/** A scalar as YAML would read it, and as its writer spelled it. */
export class Written {
  constructor(
    readonly text: string,
    readonly value: unknown = text,
  ) {}
}

const TRUE = /^(?:true|yes|y|on|1)$/i;
const FALSE = /^(?:false|no|n|off|0)$/i;
const NUMBER = /^[+-]?\d+(?:\.\d+)?$/;

const alternativesOf = (shape: Shape | boolean | undefined): Shape[] =>
  typeof shape === 'object' ? ((shape.anyOf ?? shape.oneOf)?.flatMap(alternativesOf) ?? [shape]) : [];

function coerceScalar({ text, value }: Written, shapes: Shape[]): unknown {
  const allows = (...types: unknown[]) => shapes.some(({ type }) => types.includes(type));
  const trimmed = text.trim();
  if (value === null) return null;
  if (allows('boolean') && (TRUE.test(trimmed) || FALSE.test(trimmed))) return TRUE.test(trimmed);
  if (allows('integer', 'number') && NUMBER.test(trimmed)) return Number(trimmed);
  return allows('string') ? text : value;
}

function coerceToAny(value: unknown, shapes: Shape[]): unknown {
  if (value instanceof Written) return coerceScalar(value, shapes);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) {
    const ofItems = shapes.flatMap(({ items }) => [items].flat().flatMap(alternativesOf));
    return value.map((item) => coerceToAny(item, ofItems));
  }
  const shapesOf = (key: string) =>
    shapes.flatMap((shape) => alternativesOf(shape.properties?.[key] ?? shape.additionalProperties));
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key, coerceToAny(item, shapesOf(key))]),
  );
}

/**
 * Gives each Written scalar the type that its place calls for: `yes` is true, `"60"` is a number, and
 * a password of `007` keeps its zeros. What does not fit is left for validation to refuse.
 */
export const coerce = (value: unknown, shape: Shape): unknown => coerceToAny(value, alternativesOf(shape));
