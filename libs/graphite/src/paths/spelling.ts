import { createHash } from 'node:crypto';
import { parseMetric } from './labels';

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

/** Of names with one spelling, the one that is that spelling, or else the only one whose nodes needed no change. */
export function keeperOf(spelling: string, rivals: readonly string[], split: Splitter): string | undefined {
  if (rivals.length === 1) return rivals[0];
  if (rivals.includes(spelling)) return spelling;
  const intact = rivals.filter((name) => split(name).every((node) => spellNode(node) === node));
  return intact.length === 1 ? intact[0] : undefined;
}

/** What a name that cannot keep its spelling gets instead: the first of these that no other name could have. */
export function* hashedSpellings(spelling: string, name: string): Generator<string, never> {
  const hash = createHash('sha256').update(name).digest('hex');
  for (let length = SHORTEST_HASH; ; length++)
    yield `${spelling}_${hash.slice(0, length).padEnd(length, '0')}`;
}
