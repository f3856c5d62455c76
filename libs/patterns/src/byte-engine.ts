import { compileFunction } from 'node:vm';
import { MatcherCode } from './matcher-code';
import type { Span } from './span';
import type { Group } from './syntax-tree';

type Search = (bytes: Buffer, view: DataView, start: number, end: number, from: number) => number;

/**
 * Backtracks as V8's engine does, and so takes the same patterns and lengths of text, but runs on plain spans and
 * allocates nothing.
 */
export class ByteEngine {
  /** Of the latest match: where each group starts and ends, with the whole match first. One that took no part starts at -1. */
  readonly captures: Int32Array;
  private search!: Search;

  constructor(tree: Group, isAnchored: boolean) {
    const { source, groups, tables } = new MatcherCode(tree, isAnchored);
    this.captures = new Int32Array(2 * groups.length);
    const parameters = ['give', 'captures', ...tables.map((_, position) => `table${position}`)];
    const give = (search: Search) => (this.search = search);
    compileFunction(`'use strict'; ${source} give(search);`, parameters).call(
      undefined,
      give,
      this.captures,
      ...tables,
    );
  }

  /** Finds the first match at or after `from`, which is a position in the span's buffer. */
  find({ bytes, view, start, end }: Span, from = start): boolean {
    const { captures } = this;
    for (let slot = 2; slot < captures.length; slot += 2) captures[slot] = -1;
    return (captures[0] = this.search(bytes, view, start, end, from)) >= 0;
  }

  /** Where in `captures` the first of these groups that took part is, or -1. */
  slotOf(groups: readonly number[]): number {
    for (let n = 0; n < groups.length; n++) if (this.captures[2 * groups[n]!]! >= 0) return 2 * groups[n]!;
    return -1;
  }
}
