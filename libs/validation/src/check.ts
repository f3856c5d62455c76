import { isRecord } from '@metricat/base';
import 'reflect-metadata';
import { type ClassConstructor, plainToInstance } from 'class-transformer';
import { getMetadataStorage, validateSync, type ValidationError } from 'class-validator';
import { type FieldError, fieldError, invalid, InvalidInputError } from './invalid-input.error';

export const MAX_NESTING = 64;
const MAX_ERRORS = 20;

export function childPath(path: string, key: string): string {
  if (/^\d+$/.test(key)) return `${path}[${key}]`;
  return path ? `${path}.${key}` : key;
}

/** class-transformer recurses without a bound, and mistakes keys like `constructor` for an object's own. */
function checkShape(value: unknown, path: string, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_NESTING) throw invalid(path, `is nested more than ${MAX_NESTING} levels deep`);
  for (const [key, child] of Object.entries(value)) {
    if (key in Object.prototype) throw invalid(childPath(path, key), 'is not a known field');
    checkShape(child, childPath(path, key), depth + 1);
  }
}

function knownFields(target: object): string {
  const checks = getMetadataStorage().getTargetValidationMetadatas(target.constructor, '', false, false);
  return [...new Set(checks.map((item) => item.propertyName))].sort().join(', ');
}

function describe(error: ValidationError, parentPath: string): FieldError[] {
  const field = childPath(parentPath, error.property);
  const { whitelistValidation, nestedValidation, ...failed } = error.constraints ?? {};
  if (whitelistValidation)
    return [fieldError(field, `is not a known field (known: ${knownFields(error.target ?? {})})`)];

  // Decorators register from the bottom up, so this is the topmost that failed: the check of the type.
  const message = Object.values(failed).at(-1);
  if (message === undefined && !nestedValidation)
    return (error.children ?? []).flatMap((child) => describe(child, field));
  if (error.value === undefined && !message?.endsWith('is required'))
    return [fieldError(field, 'is required')];
  if (message === undefined) return [fieldError(field, 'must be an object')];
  return [{ field, message: message.replace(error.property, () => field) }];
}

/** Turns outside data into a checked instance, or throws an InvalidInputError that names each bad field. */
export function check<T extends object>(
  type: ClassConstructor<T>,
  input: unknown,
  { path = '', unknown = 'refuse' }: { path?: string; unknown?: 'refuse' | 'keep' } = {},
): T {
  if (!isRecord(input)) throw invalid(path || 'body', 'must be a JSON object');
  checkShape(input, path, 0);
  const instance = plainToInstance(type, input);
  const errors = validateSync(instance, { whitelist: unknown === 'refuse', forbidNonWhitelisted: true });
  if (errors.length === 0) return instance;
  throw new InvalidInputError(errors.flatMap((error) => describe(error, path)).slice(0, MAX_ERRORS));
}
