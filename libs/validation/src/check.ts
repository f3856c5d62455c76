import { isRecord, runToEnd, type Task } from '@metricat/base';
import 'reflect-metadata';
import { type ClassConstructor, plainToInstance } from 'class-transformer';
import { getMetadataStorage, validateSync, type ValidationError, ValidationTypes } from 'class-validator';
import { undisguised } from './decorators';
import { type FieldError, fieldError, invalid, InvalidInputError } from './invalid-input.error';
import { childPath, hasChildren, walk } from './walk';

export const MAX_NESTING = 64;
const MAX_ERRORS = 20;

interface Options {
  path?: string;
  unknown?: 'refuse' | 'keep';
}

type Context = Required<Options> & { errors: FieldError[] };

/** Keys like `constructor` would be mistaken for an object's own. */
const checkShape = (input: unknown, root: string): Task<void> =>
  walk(input, (value, path) => {
    const field = () => path.reduce(childPath, root);
    if ((path.at(-1) ?? '') in Object.prototype) throw invalid(field(), 'is not a known field');
    if (path.length > MAX_NESTING && hasChildren(value))
      throw invalid(field(), `is nested more than ${MAX_NESTING} levels deep`);
    return false;
  });

type Class = ClassConstructor<object>;

const checksOf = (type: Class) => getMetadataStorage().getTargetValidationMetadatas(type, '', false, false);

const knownFields = (type: Class): string =>
  [...new Set(checksOf(type).map((item) => item.propertyName))].sort().join(', ');

const isOptional = (type: Class, property: string): boolean =>
  checksOf(type).some(
    (item) => item.propertyName === property && item.type === ValidationTypes.CONDITIONAL_VALIDATION,
  );

const isClass = (value: unknown): value is Class => typeof value === 'function';

const nestedByClass = new WeakMap<Class, Map<string, Class>>();

/** The class of each field with `@ValidateNested`. class-transformer tells it only by making an instance. */
function nestedClassesOf(type: Class): Map<string, Class> {
  const known = nestedByClass.get(type);
  if (known) return known;
  const fields = checksOf(type).filter((item) => item.type === ValidationTypes.NESTED_VALIDATION);
  const sample = plainToInstance(type, Object.fromEntries(fields.map((item) => [item.propertyName, {}])));
  const nested = new Map<string, Class>();
  for (const { propertyName } of fields) {
    const made: unknown = Reflect.get(sample, propertyName);
    if (hasChildren(made) && isClass(made.constructor)) nested.set(propertyName, made.constructor);
  }
  nestedByClass.set(type, nested);
  return nested;
}

const groupedByClass = new WeakMap<object, Map<string, Class>>();

/** For lists of lists of objects, which `@ValidateNested` would flatten. Another decorator must check that shape. */
export const GroupsOf =
  (type: Class): PropertyDecorator =>
  ({ constructor: owner }, key) =>
    void groupedByClass.set(owner, new Map(groupedByClass.get(owner)).set(String(key), type));

function describe(error: ValidationError, type: Class, parentPath: string): FieldError[] {
  const field = childPath(parentPath, error.property);
  const { whitelistValidation, nestedValidation, ...failed } = error.constraints ?? {};
  if (whitelistValidation) return [fieldError(field, `is not a known field (known: ${knownFields(type)})`)];

  // Decorators register from the bottom up, so this is the topmost that failed: the check of the type.
  const message = Object.values(failed).at(-1);
  if (message === undefined && !nestedValidation) return [];
  const isMissing = error.value === undefined || (error.value === '' && !isOptional(type, error.property));
  if (isMissing && !message?.endsWith('is required')) return [fieldError(field, 'is required')];
  if (message === undefined) return [fieldError(field, 'must be an object')];
  return [{ field, message: undisguised(message).replace(error.property, () => field) }];
}

/** Of a list of nested objects, its owner's checks need to see only whether something else is among them. */
const firstStray = (list: unknown[]): unknown[] =>
  list
    .filter((item) => !isRecord(item))
    .slice(0, 1)
    .map(() => null);

/** The libraries would copy and check all that is nested in one go, so they are given one object at a time. */
function* instantiate<T extends object>(
  type: ClassConstructor<T>,
  input: Record<string, unknown>,
  { path, unknown, errors }: Context,
): Task<T> {
  const nested = nestedClassesOf(type);
  const fields = Object.entries(input);
  const instance = plainToInstance(
    type,
    Object.fromEntries(fields.filter(([, value]) => !hasChildren(value))),
  );
  for (const [key, value] of fields)
    if (hasChildren(value))
      Reflect.set(instance, key, nested.has(key) && Array.isArray(value) ? firstStray(value) : value);
  const own = validateSync(instance, { whitelist: unknown === 'refuse', forbidNonWhitelisted: true }).flatMap(
    (error) => describe(error, type, path),
  );
  if (errors.push(...own) >= MAX_ERRORS) throw new InvalidInputError(errors.slice(0, MAX_ERRORS));
  yield;

  for (const [key, inner] of [...nested, ...(groupedByClass.get(type) ?? [])]) {
    const [value, field] = [input[key], childPath(path, key)];
    if (!hasChildren(value) || own.some((error) => error.field === field)) continue;
    Reflect.set(instance, key, yield* instantiateEach(inner, value, { path: field, unknown, errors }));
  }
  return instance;
}

/** An object, or those in a list of any depth. */
function* instantiateEach(type: Class, value: unknown, context: Context): Task<unknown> {
  if (!Array.isArray(value)) return isRecord(value) ? yield* instantiate(type, value, context) : value;
  const made: unknown[] = [];
  for (const [position, item] of value.entries())
    made.push(yield* instantiateEach(type, item, { ...context, path: `${context.path}[${position}]` }));
  return made;
}

/**
 * Turns outside data into a checked instance, or throws an InvalidInputError that names each bad field.
 * Lists and objects that have no class are shared with the input.
 */
export function* checking<T extends object>(
  type: ClassConstructor<T>,
  input: unknown,
  { path = '', unknown = 'refuse' }: Options = {},
): Task<T> {
  if (!isRecord(input)) throw invalid(path || 'body', 'must be a JSON object');
  yield* checkShape(input, path);
  const errors: FieldError[] = [];
  const instance = yield* instantiate(type, input, { path, unknown, errors });
  if (errors.length > 0) throw new InvalidInputError(errors);
  return instance;
}

/** `checking` in one go, for input that is small. */
export const check = <T extends object>(type: ClassConstructor<T>, input: unknown, options?: Options): T =>
  runToEnd(checking(type, input, options));
