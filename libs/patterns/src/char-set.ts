import { Recent } from '@metricat/base';
import { compileRe2 } from './engine';
import type { Node } from './syntax-tree';

/** Which characters a class holds: one flag for each ASCII code, and a last one for all the others. */
export type CharSet = readonly boolean[];

const ASCII_SIZE = 128;
const PROBES = Array.from({ length: ASCII_SIZE + 1 }, (_, code) => String.fromCharCode(code));

const LITERALS = PROBES.map((char) => PROBES.map((probe) => probe === char));

/** Without these, a class cannot tell one non-ASCII character from another. */
const REACHES_PAST_ASCII = /[^ -~]|\\[pPx0-7]/;

/** Nearly all patterns use the same few classes. */
const known = new Recent<string, CharSet>(100);

function literalSet(char: string): CharSet | undefined {
  return char.charCodeAt(0) < ASCII_SIZE ? LITERALS[char.charCodeAt(0)] : undefined;
}

/** Asks RE2 about each character, so that no second reading of class syntax exists. */
function classSet(text: string): CharSet | undefined {
  if (REACHES_PAST_ASCII.test(text)) return undefined;
  return known.get(text, () => {
    const expression = compileRe2(text);
    return PROBES.map((probe) => expression.test(probe));
  });
}

export function charSetOf(node: Node): CharSet | undefined {
  if (node.kind === 'literal') return literalSet(node.char);
  return node.kind === 'class' ? classSet(node.text) : undefined;
}

export const overlap = (a: CharSet, b: CharSet): boolean => a.some((held, code) => held && b[code]);

export function spellNative(set: CharSet): string {
  const negated = set[ASCII_SIZE] === true;
  const listed = set
    .slice(0, ASCII_SIZE)
    .flatMap((held, code) => (held === negated ? [] : `\\x${code.toString(16).padStart(2, '0')}`));
  if (negated) return `[^${listed.join('')}]`;
  return listed.length === 1 ? listed.join('') : `[${listed.join('')}]`;
}
