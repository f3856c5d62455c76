import type { Description } from '../language/parameters';
import { FUNCTIONS } from './registry';

export interface FunctionDescription {
  name: string;
  /** Its signature. */
  function: string;
  description: string;
  group: string;
  params: (Description & { name: string })[];
}

function signatureOf({
  name,
  required,
  multiple,
  default: fallback = null,
}: Description & { name: string }): string {
  if (multiple) return `*${name}`;
  return required ? name : `${name}=${fallback === null ? 'None' : JSON.stringify(fallback)}`;
}

/** For `/functions`, by name in order. */
export const describeFunctions = (): FunctionDescription[] =>
  Array.from(FUNCTIONS, ([name, { description, group, params: declared }]) => {
    const params = Object.entries(declared).map(([key, parameter]) => ({
      name: key,
      ...parameter.description,
    }));
    return { name, function: `${name}(${params.map(signatureOf).join(', ')})`, description, group, params };
  }).sort((a, b) => (a.name < b.name ? -1 : 1));
