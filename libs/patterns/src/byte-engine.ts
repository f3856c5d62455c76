import { charSetOf } from './char-set';
import type { Span } from './span';
import type { Group, Node } from './syntax-tree';

/** In a table of bytes, the end of the text. */
const END = 128;
const [FIRST_PLAIN, LAST_PLAIN] = [0x20, 0x7e];

/** The pattern from some point on. */
interface Rest {
  /** Whether it matches from this position. */
  matches: (at: number) => boolean;
  /** The bytes at which that is worth trying. */
  first: Uint8Array;
  /** The literal text that it starts with, if it does. */
  lead?: Uint8Array;
}

const tableOf = (holds: (code: number) => boolean | undefined): Uint8Array =>
  new Uint8Array(END + 1).map((_, code) => (holds(code) ? 1 : 0));

const ANYTHING = tableOf(() => true);
const WORD = tableOf((code) => /\w/.test(String.fromCharCode(code)));

const either = (tables: Uint8Array[]): Uint8Array => tableOf((code) => tables.some((table) => table[code]));

function bytesOf(node: Node): Uint8Array | undefined {
  const set = charSetOf(node);
  return set && tableOf((code) => code < END && set[code]);
}

/** Horspool's table: how far a search for the text can move on, by the byte that lies under its end. */
function skipsFor(text: Uint8Array): Uint8Array {
  const skips = new Uint8Array(END).fill(Math.min(text.length, 255));
  for (let i = 0; i < text.length - 1; i++) skips[text[i]!] = Math.min(text.length - 1 - i, 255);
  return skips;
}

function capturingGroupsIn(node: Node): Group[] {
  if (node.kind === 'repeat') return capturingGroupsIn(node.node);
  if (node.kind !== 'group') return [];
  return [...(node.capturing ? [node] : []), ...node.branches.flat().flatMap(capturingGroupsIn)];
}

/**
 * Backtracks as V8's engine does, and so takes the same patterns and lengths of text, but runs on plain spans and
 * allocates nothing. Each node becomes a function that calls the one for the rest of the pattern.
 */
export class ByteEngine {
  /** Of the latest match: where each group starts and ends, with the whole match first. One that took no part starts at -1. */
  readonly captures: Int32Array;
  private readonly groups: Group[];
  private readonly whole: Rest;
  private readonly skips: Uint8Array | undefined;
  private bytes: Buffer = Buffer.alloc(0);
  private start = 0;
  private end = 0;

  constructor(
    tree: Group,
    private readonly isAnchored: boolean,
  ) {
    this.groups = [tree, ...capturingGroupsIn(tree)];
    this.captures = new Int32Array(2 * this.groups.length);
    this.whole = this.group(tree, { first: ANYTHING, matches: (at) => (this.captures[1] = at) >= 0 });
    this.skips = this.whole.lead && skipsFor(this.whole.lead);
  }

  /** Finds the first match at or after `from`, which is a position in the span's buffer. */
  find({ bytes, start, end }: Span, from = start): boolean {
    const { captures } = this;
    if (this.bytes !== bytes) this.bytes = bytes;
    this.start = start;
    this.end = end;
    for (let slot = 2; slot < captures.length; slot += 2) captures[slot] = -1;
    const { lead } = this.whole;
    return (captures[0] = lead ? this.searchByLead(lead, from) : this.search(from)) >= 0;
  }

  /** Where in `captures` the first of these groups that took part is, or -1. */
  slotOf(groups: readonly number[]): number {
    for (let n = 0; n < groups.length; n++) if (this.captures[2 * groups[n]!]! >= 0) return 2 * groups[n]!;
    return -1;
  }

  private search(from: number): number {
    const { bytes, end } = this;
    const { first, matches } = this.whole;
    for (let at = from, last = this.isAnchored ? this.start : end; at <= last; at++)
      if (first[at < end ? bytes[at]! : END] === 1 && matches(at)) return at;
    return -1;
  }

  private searchByLead(lead: Uint8Array, from: number): number {
    const { bytes, end } = this;
    const skips = this.skips!;
    const last = lead.length - 1;
    for (let at = from; at + last < end; at += skips[bytes[at + last]!]!)
      if (bytes[at + last] === lead[last] && bytes[at] === lead[0] && this.whole.matches(at)) return at;
    return -1;
  }

  private sequence(nodes: Node[], after: Rest): Rest {
    let rest = after;
    for (let to = nodes.length; to > 0;) {
      const from = nodes.findLastIndex((node, n) => n < to && node.kind !== 'literal') + 1;
      const text = nodes.slice(from, to).map((node) => (node.kind === 'literal' ? node.char : ''));
      rest = from < to ? this.literal(Buffer.from(text.join('')), rest) : this.node(nodes[to - 1]!, rest);
      to = Math.min(from, to - 1);
    }
    return rest;
  }

  private node(node: Node, rest: Rest): Rest {
    if (node.kind === 'group') return this.group(node, rest);
    if (node.kind === 'assertion') return this.assertion(node.text, rest);
    if (node.kind !== 'repeat') return this.greedyRun(bytesOf(node)!, 1, 1, rest);
    const isLazy = node.text.length > 1 && node.text.endsWith('?');
    const set = bytesOf(node.node);
    if (set)
      return isLazy
        ? this.lazyRun(set, node.min, node.max, rest)
        : this.greedyRun(set, node.min, node.max, rest);
    // The only repeat that a group can have is `?`.
    const taken = this.node(node.node, rest);
    return this.choice(isLazy ? [rest, taken] : [taken, rest]);
  }

  private literal(text: Uint8Array, { matches: next }: Rest): Rest {
    const { length } = text;
    return {
      lead: text,
      first: tableOf((code) => code === text[0]),
      matches: (at) => {
        const { bytes } = this;
        if (at + length > this.end) return false;
        for (let i = 0; i < length; i++) if (bytes[at + i] !== text[i]) return false;
        return next(at + length);
      },
    };
  }

  private greedyRun(set: Uint8Array, min: number, max: number, { first, matches: next }: Rest): Rest {
    const takesAll = set.subarray(FIRST_PLAIN, LAST_PLAIN + 1).every(Boolean);
    const most = Math.min(max, 2 ** 20);
    return {
      first: min > 0 ? set : either([set, first]),
      matches: (from) => {
        const { bytes, end } = this;
        const limit = Math.min(from + most, end);
        let at = takesAll ? limit : from;
        while (at < limit && set[bytes[at]!] === 1) at++;
        for (; at >= from + min; at--) if (first[at < end ? bytes[at]! : END] === 1 && next(at)) return true;
        return false;
      },
    };
  }

  private lazyRun(set: Uint8Array, min: number, max: number, { first, matches: next }: Rest): Rest {
    return {
      first: min > 0 ? set : either([set, first]),
      matches: (from) => {
        const { bytes, end } = this;
        for (let at = from; at - from <= max; at++) {
          const byte = at < end ? bytes[at]! : END;
          if (at - from >= min && first[byte] === 1 && next(at)) return true;
          if (set[byte] === 0) break;
        }
        return false;
      },
    };
  }

  private group(group: Group, rest: Rest): Rest {
    const branchesBefore = (after: Rest) =>
      this.choice(group.branches.map((nodes) => this.sequence(nodes, after)));
    if (!group.capturing) return branchesBefore(rest);
    const { captures } = this;
    const slot = 2 * this.groups.indexOf(group);
    // No group is in a loop, so it is enough to take note on the way back from a match.
    const noting = (position: number, { first, matches: next }: Rest): Rest => ({
      first,
      matches: (at) => next(at) && (captures[position] = at) >= 0,
    });
    return noting(slot, branchesBefore(noting(slot + 1, rest)));
  }

  private choice(branches: Rest[]): Rest {
    if (branches.length === 1) return branches[0]!;
    return {
      first: either(branches.map(({ first }) => first)),
      matches: (at) => {
        const byte = at < this.end ? this.bytes[at]! : END;
        for (let n = 0; n < branches.length; n++)
          if (branches[n]!.first[byte] === 1 && branches[n]!.matches(at)) return true;
        return false;
      },
    };
  }

  private assertion(text: string, { first, matches: next }: Rest): Rest {
    if (text === '$' || text === '\\z')
      return {
        first: tableOf((code) => code === END && first[END] === 1),
        matches: (at) => at === this.end && next(at),
      };
    if (text !== '\\b') return { first, matches: (at) => at === this.start && next(at) };
    const isWordAt = (at: number) => at >= this.start && at < this.end && WORD[this.bytes[at]!] === 1;
    return { first, matches: (at) => isWordAt(at - 1) !== isWordAt(at) && next(at) };
  }
}
