import { ArgumentError } from '@metricat/graphite';
import type { WrittenLayer } from './layers';

export type TreeNode = { path: string } & (
  { isLeaf: false } | { isLeaf: true; pair: number; metric: number }
);

export interface Most {
  count: number;
  what: string;
  /** Under `limits`. */
  key: string;
}

export interface Wanted {
  branches: boolean;
  namesOnly: boolean;
  most: Most;
}

export const tooMany = ({ count, what, key }: Most) =>
  new ArgumentError(`more than ${count} ${what} match (limits.${key})`);

/** What a search has found. A node can be found twice, and is kept once. */
export class Findings {
  readonly nodes: TreeNode[] = [];
  private readonly leaves = new Set<string>();
  private readonly branches = new Set<string>();

  constructor(
    private readonly heads: WrittenLayer,
    readonly wanted: Wanted,
  ) {}

  /** `text` comes after the pair's head, if there is a pair. A leaf has a metric. */
  add(pair: number | undefined, text: string, metric?: number): void {
    const { namesOnly, most } = this.wanted;
    const head = namesOnly || pair === undefined ? '' : this.heads.textOf(pair);
    const path = namesOnly ? text.slice(text.lastIndexOf('.') + 1) : head + text;
    const isLeaf = pair !== undefined && metric !== undefined;
    const known = isLeaf ? this.leaves : this.branches;
    if (known.has(path)) return;
    known.add(path);
    if (this.nodes.push(isLeaf ? { path, isLeaf, pair, metric } : { path, isLeaf }) > most.count)
      throw tooMany(most);
  }
}
