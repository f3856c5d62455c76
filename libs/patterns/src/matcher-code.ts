import { type CharSet, charSetOf } from './char-set';
import type { Group, Node } from './syntax-tree';

/*
 * Writes a backtracking matcher for a pattern, as JavaScript. V8 compiles that into plain loops, which run at about
 * twice the speed of a closure for each node. Nothing of the pattern gets into the code but numbers.
 */

/** Stands for the end of the text among its bytes. */
const END = 0;
const PLAIN = Array.from({ length: 0x7f - 0x20 }, (_, position) => 0x20 + position);
const WORD = PLAIN.filter((code) => /\w/.test(String.fromCharCode(code)));
const NEXT_BYTE = `(at < end ? bytes[at] : ${END})`;
/** Longer code goes on in another function, so that its blocks never nest too deeply to be parsed. */
const LONGEST_FUNCTION = 3000;

/** The pattern from some point on. */
interface Rest {
  /** Statements that return true if it matches from `at`. Otherwise they leave `at` and `captures` as they were. */
  code: string;
  /** The bytes at which that is worth trying. */
  first: readonly number[];
  /** It cannot match with more than this many bytes left. */
  reach: number;
  /** The literal text that it starts with, if it does. */
  lead?: Buffer;
}

const MATCHED: Rest = { code: 'captures[1] = at; return true;', first: [END, ...PLAIN], reach: Infinity };

const plainIn = (set: CharSet): number[] => PLAIN.filter((code) => set[code]);
const either = (...sets: (readonly number[])[]): number[] => [...new Set(sets.flat())];

/** Horspool's table: how far a search for the text can move on, by the byte that lies under its end. */
function skipsFor(text: Buffer): Uint8Array {
  const skips = new Uint8Array(128).fill(Math.min(text.length, 255));
  text.subarray(0, -1).forEach((byte, position) => (skips[byte] = Math.min(text.length - 1 - position, 255)));
  return skips;
}

/** A test that the text lies at `at`, four bytes at a time where it can. */
function liesHere(text: Buffer): string {
  if (text.length < 4) return Array.from(text, (byte, n) => `bytes[at + ${n}] === ${byte}`).join(' && ');
  return Array.from({ length: Math.ceil(text.length / 4) }, (_, word) => Math.min(4 * word, text.length - 4))
    .map((offset) => `view.getInt32(at + ${offset}, true) === ${text.readInt32LE(offset)}`)
    .join(' && ');
}

function capturingGroupsIn(node: Node): Group[] {
  if (node.kind === 'repeat') return capturingGroupsIn(node.node);
  if (node.kind !== 'group') return [];
  return [...(node.capturing ? [node] : []), ...node.branches.flat().flatMap(capturingGroupsIn)];
}

export class MatcherCode {
  /** With the whole pattern first. */
  readonly groups: Group[];
  /** The code knows them as `table0`, `table1` and so on. */
  readonly tables: Uint8Array[] = [];
  /** Declares `search(bytes, view, start, end, at)`, which gives where the first match from `at` on starts, or -1. */
  readonly source: string;
  private readonly functions: string[] = [];

  constructor(tree: Group, isAnchored: boolean) {
    this.groups = [tree, ...capturingGroupsIn(tree)];
    const whole = this.group(tree, MATCHED);
    const search = this.search(whole, isAnchored);
    this.source = [...this.functions, `function search(bytes, view, start, end, at) { ${search} }`].join(
      '\n',
    );
  }

  private search({ code, first, reach, lead }: Rest, isAnchored: boolean): string {
    const matches = this.call(code);
    if (isAnchored) return `return at === start && ${matches} ? at : -1;`;
    const skipAhead = reach < 2 ** 20 ? `if (end - at > ${reach}) at = end - ${reach};` : '';
    const last = `at + ${(lead?.length ?? 0) - 1}`;
    const loop =
      lead && lead.length > 1
        ? `for (; ${last} < end; at += ${this.table(skipsFor(lead))}[bytes[${last}]])
             if (bytes[${last}] === ${lead.readUint8(lead.length - 1)} && ${matches}) return at;`
        : `for (; at <= end; at++) if (${this.startsHere(first)} && ${matches}) return at;`;
    return `${skipAhead} ${loop} return -1;`;
  }

  private sequence(nodes: Node[], after: Rest): Rest {
    let rest = after;
    for (let to = nodes.length; to > 0;) {
      if (rest.code.length > LONGEST_FUNCTION) rest = this.apart(rest);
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
    if (node.kind !== 'repeat') return this.run(plainIn(charSetOf(node)!), 1, 1, false, rest);
    const isLazy = node.text.length > 1 && node.text.endsWith('?');
    const set = charSetOf(node.node);
    if (set) return this.run(plainIn(set), node.min, node.max, isLazy, rest);
    // The only repeat that a group can have is `?`.
    const skipped = this.apart(rest);
    const taken = this.node(node.node, skipped);
    return this.choice(isLazy ? [skipped, taken] : [taken, skipped]);
  }

  private literal(text: Buffer, { code, reach }: Rest): Rest {
    const { length } = text;
    return {
      code: `if (at + ${length} <= end && ${liesHere(text)}) { at += ${length}; ${code} at -= ${length}; }`,
      first: PLAIN.filter((byte) => byte === text[0]),
      reach: reach + length,
      lead: text,
    };
  }

  private run(set: number[], min: number, max: number, isLazy: boolean, { code, first, reach }: Rest): Rest {
    const limit = max === Infinity ? 'end' : `Math.min(at + ${max}, end)`;
    const goesOn = `at < limit && ${this.holds(set, 'bytes[at]', PLAIN)}`;
    const longest = set.length === PLAIN.length ? 'at = limit;' : `while (${goesOn}) at++;`;
    const attempt = `if (${this.startsHere(first)}) { ${code} }`;
    const attempts = isLazy
      ? `for (; ; at++) { if (at >= from + ${min}) ${attempt} if (!(${goesOn})) break; }`
      : `${longest} for (; at >= from + ${min}; at--) ${attempt}`;
    return {
      code: `{ const from = at, limit = ${limit}; ${attempts} at = from; }`,
      first: min > 0 ? set : either(set, first),
      reach: reach + max,
    };
  }

  private group(group: Group, rest: Rest): Rest {
    const branchesBefore = (after: Rest) => {
      const shared = group.branches.length > 1 ? this.apart(after) : after;
      return this.choice(group.branches.map((nodes) => this.sequence(nodes, shared)));
    };
    if (!group.capturing) return branchesBefore(rest);
    const slot = 2 * this.groups.indexOf(group);
    // No group is in a loop, so a failure has no earlier capture to put back.
    const noting = (position: number, after: Rest): Rest => ({
      ...after,
      code: `captures[${position}] = at; ${after.code} captures[${position}] = -1;`,
    });
    return noting(slot, branchesBefore(noting(slot + 1, rest)));
  }

  private choice(branches: Rest[]): Rest {
    if (branches.length === 1) return branches[0]!;
    return {
      code: branches.map(({ code }) => code).join('\n'),
      first: either(...branches.map(({ first }) => first)),
      reach: Math.max(...branches.map(({ reach }) => reach)),
    };
  }

  private assertion(text: string, { code, first, reach }: Rest): Rest {
    if (text === '$' || text === '\\z')
      return { code: `if (at === end) { ${code} }`, first: first.filter((byte) => byte === END), reach: 0 };
    const isWord = (byte: string) => this.holds(WORD, byte, PLAIN);
    const condition =
      text === '\\b'
        ? `(at > start && ${isWord('bytes[at - 1]')}) !== (at < end && ${isWord('bytes[at]')})`
        : 'at === start';
    return { code: `if (${condition}) { ${code} }`, first, reach };
  }

  private startsHere(first: readonly number[]): string {
    return this.holds(first, NEXT_BYTE, MATCHED.first);
  }

  /** A test of a byte that is known to be one of `possible`. */
  private holds(set: readonly number[], byte: string, possible: readonly number[]): string {
    const others = possible.filter((code) => !set.includes(code));
    if (others.length === 0) return 'true';
    if (others.length === 1) return `${byte} !== ${others[0]!}`;
    if (set.length === 1) return `${byte} === ${set[0]!}`;
    return `${this.table(new Uint8Array(128).map((_, code) => Number(set.includes(code))))}[${byte}] === 1`;
  }

  private table(values: Uint8Array): string {
    return `table${this.tables.push(values) - 1}`;
  }

  /** The same, in a function of its own, so that its code is short enough to repeat. */
  private apart(rest: Rest): Rest {
    return { ...rest, code: `if (${this.call(rest.code)}) return true;` };
  }

  private call(code: string): string {
    const call = `rest${this.functions.length}(bytes, view, start, end, at)`;
    this.functions.push(`function ${call} { ${code} return false; }`);
    return call;
  }
}
