import { ByteEngine } from './byte-engine';
import { type CharSet, charSetOf, overlap, spellNative } from './char-set';
import { RegExpEngine } from './engine';
import { type Node, syntaxTree } from './syntax-tree';
import type { Token } from './tokens';

/**
 * V8's own RegExp is some twenty times cheaper to call than RE2, but it backtracks. It gets a pattern
 * only if both engines must agree on it, and a text only up to the length at which its worst case
 * stays within this many steps per character. Time is therefore linear either way.
 */
const STEPS_PER_CHARACTER = 512;
const TEXT_LENGTHS = [4096, 1024, 512, 256, 192, 160, 128, 96, 64, 48, 32, 16];

const ASSERTIONS: Record<string, string> = { '^': '^', '\\A': '^', $: '$', '\\z': '$', '\\b': '\\b' };

/** The worst case of matching from some point to the end of the pattern. */
interface Rest {
  steps: number;
  /** The characters that it can start with, when that is known. */
  first?: CharSet;
}

interface Piece {
  source: string;
  canBeEmpty: boolean;
  before(rest: Rest, textLength: number): Rest;
}

function sequence(nodes: Node[]): Piece | undefined {
  const pieces = nodes.map(piece);
  if (!pieces.every((item) => item !== undefined)) return undefined;
  return {
    source: pieces.map((item) => item.source).join(''),
    canBeEmpty: pieces.every((item) => item.canBeEmpty),
    before: (rest, length) => pieces.reduceRight((after, item) => item.before(after, length), rest),
  };
}

function group(capturing: boolean, nodes: Node[][]): Piece | undefined {
  const branches = nodes.map(sequence);
  if (!branches.every((branch) => branch !== undefined)) return undefined;
  return {
    source: `(${capturing ? '' : '?:'}${branches.map((branch) => branch.source).join('|')})`,
    canBeEmpty: branches.some((branch) => branch.canBeEmpty),
    before(rest, length) {
      const tries = branches.map((branch) => branch.before(rest, length));
      const steps = tries.reduce((sum, attempt) => sum + attempt.steps, 0);
      return { steps, first: tries.length === 1 ? tries[0]?.first : undefined };
    },
  };
}

function repeatedSet(set: CharSet, text: string, min: number, max: number): Piece {
  return {
    source: spellNative(set) + text,
    canBeEmpty: min === 0,
    before(rest, length) {
      const longest = Math.min(max, length);
      // If the rest cannot start inside the run, each step back fails at once.
      const restarts = rest.first && !overlap(set, rest.first) ? 1 : Math.max(longest - min, 0) + 1;
      return { steps: 2 * longest + restarts * rest.steps, first: min > 0 ? set : undefined };
    },
  };
}

/** The engines differ on groups in loops and on empty iterations, so only `(x)?` is taken. */
function optionalGroup(node: Node, text: string): Piece | undefined {
  const inner = text.startsWith('?') && node.kind === 'group' ? piece(node) : undefined;
  if (!inner || inner.canBeEmpty) return undefined;
  return {
    source: inner.source + text,
    canBeEmpty: true,
    before: (rest, length) => ({ steps: inner.before(rest, length).steps + rest.steps }),
  };
}

function piece(node: Node): Piece | undefined {
  if (node.kind === 'group') return group(node.capturing, node.branches);
  if (node.kind === 'assertion') {
    const source = ASSERTIONS[node.text];
    return source ? { source, canBeEmpty: true, before: (rest) => ({ steps: rest.steps + 1 }) } : undefined;
  }
  if (node.kind === 'repeat') {
    const set = charSetOf(node.node);
    return set ? repeatedSet(set, node.text, node.min, node.max) : optionalGroup(node.node, node.text);
  }
  const first = charSetOf(node);
  return (
    first && {
      source: spellNative(first),
      canBeEmpty: false,
      before: (rest) => ({ steps: rest.steps + 1, first }),
    }
  );
}

const setsFlags = (token: Token): boolean =>
  token.kind === 'flags' || (token.kind === 'open' && !token.capturing && token.text !== '(?:');

const startsAnchored = ([node]: Node[]): boolean =>
  node?.kind === 'assertion' && ASSERTIONS[node.text] === '^';

export interface NativeEngine {
  engine: RegExpEngine;
  maxTextLength: number;
  /** The same for spans, made on demand, since only a refresh needs it. */
  forBytes: () => ByteEngine;
}

/** A native equivalent of a pattern that RE2 has accepted, if it is simple enough to have one. */
export function nativeEngine(tokens: readonly Token[]): NativeEngine | undefined {
  const tree = tokens.some(setsFlags) ? undefined : syntaxTree(tokens);
  const whole = tree && piece(tree);
  if (!tree || !whole) return undefined;

  const anchored = tree.branches.every(startsAnchored);
  const maxTextLength = TEXT_LENGTHS.find((length) => {
    const starts = anchored ? 1 : length + 1;
    return starts * whole.before({ steps: 1 }, length).steps <= STEPS_PER_CHARACTER * length;
  });
  if (maxTextLength === undefined) return undefined;
  let bytes: ByteEngine | undefined;
  return {
    engine: new RegExpEngine(new RegExp(whole.source, 'gu')),
    maxTextLength,
    forBytes: () => (bytes ??= new ByteEngine(tree, anchored)),
  };
}
