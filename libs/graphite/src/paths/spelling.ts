import { createHash } from 'node:crypto';
import { parseMetric } from '@metricat/base';

/** Marks count as letters: many scripts write their vowels with them. */
const UNSAFE = /[^\p{L}\p{M}\p{Nd}_:-]/gu;
const SHORTEST_HASH = 6;

/** Cuts a name into the texts of its nodes. */
export type Splitter = (name: string) => string[];

/** For an origin or a source. */
export const asOneNode: Splitter = (name) => [name];

export const asMetricNodes: Splitter = (metric) => {
  const { stem, labels } = parseMetric(metric);
  const nodes = stem.split(/[./]/);
  for (const [key, value] of labels) nodes.push(key, value);
  return nodes;
};

const spellNode = (text: string): string => text.replace(UNSAFE, '_') || '_';

/** A name's part of a path, unless another name beside it is spelled the same. */
export const spell = (name: string, split: Splitter): string => split(name).map(spellNode).join('.');

/**
 * 0 for a name that is its own spelling, 1 if only what is between its nodes changes, and 2 otherwise.
 * Of names with one spelling, the one with the least change keeps it; after a tie, none does.
 */
export function changeOf(name: string, split: Splitter): number {
  if (spell(name, split) === name) return 0;
  return split(name).every((node) => spellNode(node) === node) ? 1 : 2;
}

/** For a name that cannot keep its spelling. Each further attempt, for when that is taken too, has a longer hash. */
export function hashedSpelling(spelling: string, name: string, attempt: number): string {
  const length = SHORTEST_HASH + attempt;
  return `${spelling}_${createHash('sha256').update(name).digest('hex').slice(0, length).padEnd(length, '0')}`;
}
