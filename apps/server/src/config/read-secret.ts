import { readFileSync } from 'node:fs';
import { decodeText } from '@metricat/documents';
import { describeSystemError } from './system-errors';

export type SecretResult = { value: string } | { problem: string };

/** From a file, less its last line break, or from a variable. */
export function readSecret(
  { file, env = '' }: { file?: string; env?: string },
  variables = process.env,
): SecretResult {
  if (file === undefined) {
    const value = variables[env];
    return value ? { value } : { problem: `needs the variable ${env}, which is not set` };
  }
  try {
    const value = decodeText(readFileSync(file)).replace(/[\r\n]+$/, '');
    return value ? { value } : { problem: `has an empty file, ${file}` };
  } catch (error) {
    return { problem: `cannot be read from ${file}: ${describeSystemError(error)}` };
  }
}
